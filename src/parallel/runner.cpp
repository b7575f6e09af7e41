#include "parallel/runner.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "parallel/failure.h"

namespace buffon {
namespace {

constexpr std::chrono::milliseconds kPollInterval(100);
constexpr std::size_t kMaxThreads = 1024;

}  // namespace

ThreadPool& Worker::pool() {
  if (!pool_) pool_ = std::make_unique<ThreadPool>(runner_.threads_for_each_);
  return *pool_;
}

std::size_t Runner::workers(std::size_t tasks) const {
  return std::max<std::size_t>(1, std::min({threads_, tasks, kMaxThreads}));
}

void Runner::run(std::size_t tasks, std::size_t total_work, const Task& task) {
  task_limit_ = tasks;
  total_work_ = std::max<std::size_t>(total_work, 1);
  work_done_ = 0;
  next_poll_ = Clock::now() + kPollInterval;
  if (threads_ > 0) {
    threads_for_each_ = std::min(threads_, kMaxThreads) / workers(tasks);
    run_on_threads(workers(tasks), task);
    return;
  }
  Worker worker(*this, 0, true);
  for (; worker.task_ < tasks; ++worker.task_) {
    worker.check();
    task(worker.task_, worker);
  }
}

void Runner::run_on_threads(std::size_t workers, const Task& task) {
  std::atomic<std::size_t> next_task{0};
  std::mutex mutex;
  std::condition_variable worker_finished;
  std::size_t finished = 0;
  std::exception_ptr first_error;

  const auto work = [&](std::size_t index) {
    Worker worker(*this, index, false);
    try {
      while ((worker.task_ = next_task++) < task_limit_) task(worker.task_, worker);
    } catch (...) {
      // A cancelled task is at or past the limit already, so it leaves no error.
      const std::lock_guard<std::mutex> lock(mutex);
      if (worker.task_ < task_limit_) {
        task_limit_ = worker.task_;
        first_error = std::current_exception();
      }
    }
    const std::lock_guard<std::mutex> lock(mutex);
    ++finished;
    worker_finished.notify_one();
  };
  const auto all_finish_before_next_poll = [&] {
    std::unique_lock<std::mutex> lock(mutex);
    return worker_finished.wait_until(lock, next_poll_, [&] { return finished == workers; });
  };

  std::vector<std::thread> threads;
  threads.reserve(workers);
  std::exception_ptr interruption;
  try {
    try {
      for (std::size_t index = 0; index < workers; ++index) {
        threads.push_back(start_thread([&work, index] { work(index); }));
      }
    } catch (const std::system_error&) {
      throw Failure("out_of_threads", "The system cannot start so many threads.\nLower `threads`.");
    }
    while (!all_finish_before_next_poll()) poll_if_due();
  } catch (...) {
    const std::lock_guard<std::mutex> lock(mutex);
    task_limit_ = 0;
    interruption = std::current_exception();
  }
  for (std::thread& thread : threads) thread.join();
  if (interruption) std::rethrow_exception(interruption);
  if (first_error) std::rethrow_exception(first_error);
}

void Runner::poll_if_due() {
  const Clock::time_point now = Clock::now();
  if (now < next_poll_) return;
  next_poll_ = now + kPollInterval;
  poll_(static_cast<double>(work_done_) / static_cast<double>(total_work_));
}

}  // namespace buffon
