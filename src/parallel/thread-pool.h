#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace buffon {

// Threads that help one worker with jobs of some microseconds. Between jobs they spin for a while,
// and then sleep. The owner takes any share that nobody has begun, so a busy machine delays it
// little.
class ThreadPool {
 public:
  // Does one share. It must not throw.
  using Job = std::function<void(std::size_t share)>;

  // The size counts the owner. Threads start when a job first needs them.
  explicit ThreadPool(std::size_t size) : size_(size) {}
  ~ThreadPool();

  std::size_t size() const { return size_; }

  // Returns when all are done. There must be at least one.
  void run(std::size_t shares, const Job& job);

 private:
  bool take_share();
  void help();

  std::size_t size_;
  const Job* job_ = nullptr;
  alignas(64) std::atomic<std::ptrdiff_t> last_free_share_{0};
  alignas(64) std::atomic<std::size_t> shares_done_{0};
  alignas(64) std::atomic<std::size_t> sleepers_{0};
  std::atomic<bool> is_dismissed_{false};
  std::mutex mutex_;
  std::condition_variable job_posted_;
  std::vector<std::thread> threads_;
};

}  // namespace buffon
