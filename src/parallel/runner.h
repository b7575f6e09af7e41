// Runs numbered tasks on threads that end before the call does, so that a later fork is safe.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>

#include "parallel/thread-pool.h"

namespace buffon {

// Called on the main thread about ten times a second with the fraction of the work that is done.
// It stops the run by throwing.
using Poll = std::function<void(double)>;

class Runner;

// What a task knows of the thread that runs it.
class Worker {
 public:
  Worker(Runner& runner, std::size_t index, bool polls)
      : runner_(runner), index_(index), polls_(polls) {}

  // From 0 to Runner::workers() - 1. It indexes the state that a thread keeps between tasks.
  std::size_t index() const { return index_; }

  // Throws if the task should stop. Cheap enough for every step of a sampler.
  inline void check();

  // Adds to the progress, in units of `total_work`. Threads share the counter, so call it seldom.
  inline void advance(std::size_t work);

  // When a run has more threads than tasks, each worker gets an equal part of the spare ones.
  ThreadPool& pool();

 private:
  friend class Runner;
  struct Cancelled {};

  Runner& runner_;
  std::size_t index_;
  std::size_t task_ = 0;
  bool polls_;
  std::unique_ptr<ThreadPool> pool_;
};

class Runner {
 public:
  using Task = std::function<void(std::size_t task, Worker&)>;

  // With zero threads the tasks run on the calling thread, as R callbacks must.
  Runner(std::size_t threads, Poll poll) : threads_(threads), poll_(std::move(poll)) {}

  // How many workers a run of so many tasks has.
  std::size_t workers(std::size_t tasks) const;

  // Starts tasks in order. If some throw, it rethrows the error of the lowest-numbered one, so the
  // error does not depend on the number of threads.
  void run(std::size_t tasks, std::size_t total_work, const Task& task);

 private:
  friend class Worker;
  using Clock = std::chrono::steady_clock;

  void run_on_threads(std::size_t workers, const Task& task);
  void poll_if_due();

  std::size_t threads_;
  std::size_t threads_for_each_ = 1;
  Poll poll_;
  Clock::time_point next_poll_;
  std::size_t total_work_ = 0;
  alignas(64) std::atomic<std::size_t> task_limit_{0};  // tasks from this one on must stop
  alignas(64) std::atomic<std::size_t> work_done_{0};
};

void Worker::check() {
  if (polls_) runner_.poll_if_due();
  if (task_ >= runner_.task_limit_.load(std::memory_order_relaxed)) throw Cancelled{};
}

void Worker::advance(std::size_t work) {
  runner_.work_done_.fetch_add(work, std::memory_order_relaxed);
}

}  // namespace buffon
