#pragma once

#include <atomic>
#include <cfenv>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace buffon {

// Starts a thread with this one's floating-point settings. On Windows it would otherwise compute
// with fewer digits in the x87 unit, which some of MinGW's functions use.
template <typename Function>
std::thread start_thread(Function function) {
  std::fenv_t settings;
  std::fegetenv(&settings);
  return std::thread([settings, function] {
    std::fesetenv(&settings);
    function();
  });
}

// Threads that help one worker with jobs of some microseconds, each split into chunks. Between jobs
// they spin for a while, and then sleep. The worker itself takes any chunk that no thread has
// begun, so it seldom waits for a thread that the system has not scheduled.
class ThreadPool {
 public:
  // Does one chunk. It must not throw.
  using Job = std::function<void(std::size_t chunk)>;

  // The size includes the calling thread. Threads start when a job first needs them.
  explicit ThreadPool(std::size_t size) : size_(size) {}
  ~ThreadPool();

  std::size_t size() const { return size_; }

  // Returns when all chunks are done. There must be at least one.
  void run(std::size_t chunks, const Job& job);

 private:
  bool take_chunk();
  void work();

  std::size_t size_;
  const Job* job_ = nullptr;
  alignas(64) std::atomic<std::ptrdiff_t> last_free_chunk_{0};
  alignas(64) std::atomic<std::size_t> chunks_done_{0};
  alignas(64) std::atomic<std::size_t> sleepers_{0};
  std::atomic<bool> is_stopping_{false};
  std::mutex mutex_;
  std::condition_variable job_posted_;
  std::vector<std::thread> threads_;
};

}  // namespace buffon
