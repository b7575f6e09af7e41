#include "parallel/thread-pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>

namespace buffon {
namespace {

// Spins for a short time, and says whether the condition came to hold. It yields now and then, in
// case there are more threads than cores.
template <typename Condition>
bool spin_until(Condition holds) {
  using Clock = std::chrono::steady_clock;
  constexpr int kPolls = 2000;
  const Clock::time_point end = Clock::now() + std::chrono::microseconds(200);
  do {
    for (int poll = 0; poll < kPolls; ++poll) {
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
    is_stopping_ = true;
  }
  job_posted_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::run(std::size_t chunks, const Job& job) {
  try {
    const std::size_t helpers = std::min(chunks, size_) - 1;
    threads_.reserve(helpers);
    while (threads_.size() < helpers) threads_.push_back(start_thread([this] { work(); }));
  } catch (const std::system_error&) {
    size_ = threads_.size() + 1;  // fewer threads do the same work
  }
  job_ = &job;
  chunks_done_ = 1;
  last_free_chunk_ = static_cast<std::ptrdiff_t>(chunks) - 1;
  if (sleepers_ > 0) {
    const std::lock_guard<std::mutex> lock(mutex_);
    job_posted_.notify_all();
  }
  job(0);
  while (take_chunk()) {
  }
  while (!spin_until([&] { return chunks_done_ == chunks; })) {
  }
}

bool ThreadPool::take_chunk() {
  if (last_free_chunk_ <= 0) return false;
  const std::ptrdiff_t chunk = last_free_chunk_--;
  if (chunk <= 0) return false;
  (*job_)(chunk);
  ++chunks_done_;
  return true;
}

void ThreadPool::work() {
  const auto is_wanted = [&] { return last_free_chunk_ > 0 || is_stopping_; };
  while (!is_stopping_) {
    if (take_chunk() || spin_until(is_wanted)) continue;
    std::unique_lock<std::mutex> lock(mutex_);
    ++sleepers_;
    job_posted_.wait(lock, is_wanted);
    --sleepers_;
  }
}

}  // namespace buffon
