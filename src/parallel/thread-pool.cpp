#include "parallel/thread-pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>

namespace buffon {
namespace {

// Gives way to other threads between looks, in case they outnumber the cores.
template <typename Condition>
bool spin_until(Condition holds) {
  using Clock = std::chrono::steady_clock;
  constexpr int kLooks = 2000;
  const Clock::time_point end = Clock::now() + std::chrono::microseconds(200);
  do {
    for (int look = 0; look < kLooks; ++look) {
      if (holds()) return true;
    }
    std::this_thread::yield();
  } while (Clock::now() < end);
  return false;
}

}  // namespace

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    is_dismissed_ = true;
  }
  job_posted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::run(std::size_t shares, const Job& job) {
  try {
    while (threads_.size() + 1 < std::min(shares, size_)) threads_.emplace_back([this] { help(); });
  } catch (const std::system_error&) {
    size_ = threads_.size() + 1;  // fewer threads do the same work
  }
  job_ = &job;
  shares_done_ = 1;
  last_free_share_ = static_cast<std::ptrdiff_t>(shares) - 1;
  if (sleepers_ > 0) {
    const std::lock_guard<std::mutex> lock(mutex_);
    job_posted_.notify_all();
  }
  job(0);
  while (take_share()) {
  }
  while (!spin_until([&] { return shares_done_ == shares; })) {
  }
}

bool ThreadPool::take_share() {
  if (last_free_share_ <= 0) return false;
  const std::ptrdiff_t share = last_free_share_--;
  if (share <= 0) return false;
  (*job_)(share);
  ++shares_done_;
  return true;
}

void ThreadPool::help() {
  const auto is_wanted = [&] { return last_free_share_ > 0 || is_dismissed_; };
  while (!is_dismissed_) {
    if (take_share() || spin_until(is_wanted)) continue;
    std::unique_lock<std::mutex> lock(mutex_);
    ++sleepers_;
    job_posted_.wait(lock, is_wanted);
    --sleepers_;
  }
}

}  // namespace buffon
