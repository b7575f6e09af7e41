#include "integrate/plain.h"

#include "parallel/failure.h"
#include "random/wide-stream.h"
#include "simd/buffer.h"

namespace buffon {
namespace {

// The points are cut into tasks by n alone, so the threads have no say in the result.
constexpr std::uint64_t kFewestInTask = 16384;
constexpr std::uint64_t kMostTasks = 1024;
constexpr std::size_t kFirstVisits = 4;

// Points at a time: enough to repay a call, few enough to stay in cache.
std::size_t batch_size(std::size_t dimension) {
  return std::clamp<std::size_t>(2048 / dimension / 256 * 256, dimension > 1024 ? 8 : 256, 1024);
}

// One thread's share of the work.
class Sampler {
 public:
  Sampler(const UserFunction& function, const Box& box, Worker& worker)
      : box_(box),
        worker_(worker),
        target_(function.target(worker)),
        capacity_(batch_size(box.lower.size())),
        points_(capacity_ * box.lower.size()),
        values_(capacity_) {}

  Moments sample(WideStream& stream, std::uint64_t n, Visits* visits) {
    Moments total;
    for (std::uint64_t done = 0; done < n; done += count_) {
      worker_.check();
      count_ = std::min<std::uint64_t>(capacity_, n - done);
      draw_points(stream);
      target_->batch(points_.data(), count_, values_.data());
      const Moments moments = Moments::of(values_.data(), count_);
      if (!std::isfinite(moments.mean)) report_not_finite();
      if (done == 0 && visits != nullptr) note_visits(*visits);
      total.merge(moments);
    }
    worker_.advance(n);
    return total;
  }

 private:
  void draw_points(WideStream& stream) {
    stream.fill_uniform(points_.data(), count_ * box_.lower.size());
    for (std::size_t j = 0; j < box_.lower.size(); ++j) {
      kernels().shift_and_scale(box_.lower[j], box_.upper[j] - box_.lower[j],
                                points_.data() + j * count_, count_);
    }
  }

  void append_point(std::size_t i, std::vector<double>& to) const {
    for (std::size_t j = 0; j < box_.lower.size(); ++j)
      to.push_back(points_.data()[j * count_ + i]);
  }

  // The first points, and the extreme values, which are the likeliest to have taken a rare branch.
  void note_visits(Visits& visits) const {
    const double* values = values_.data();
    const auto [least, greatest] = std::minmax_element(values, values + count_);
    std::vector<const double*> chosen{least, greatest};
    for (std::size_t i = 0; i < std::min(kFirstVisits, count_); ++i) chosen.push_back(values + i);
    for (const double* value : chosen) {
      append_point(value - values, visits.points);
      visits.values.push_back(*value);
    }
  }

  [[noreturn]] void report_not_finite() const {
    const double* values = values_.data();
    const double* bad =
        std::find_if(values, values + count_, [](double x) { return !std::isfinite(x); });
    if (bad == values + count_)
      throw Failure("overflow", "The integrand's values are too large to add up.");
    std::vector<double> point;
    append_point(bad - values, point);
    throw Failure("not_finite", "The integrand is not finite.", point);
  }

  const Box& box_;
  Worker& worker_;
  std::unique_ptr<Target> target_;
  std::size_t capacity_;
  std::size_t count_ = 0;
  Buffer points_;
  Buffer values_;
};

}  // namespace

PlainSample sample_uniformly(const UserFunction& function, const Box& box, std::uint64_t n,
                             const Key& key, Runner& runner) {
  const std::uint64_t in_task = kFewestInTask * ((n - 1) / (kFewestInTask * kMostTasks) + 1);
  const std::size_t tasks = (n - 1) / in_task + 1;
  std::vector<Moments> parts(tasks);
  std::vector<std::unique_ptr<Sampler>> samplers(runner.workers(tasks));
  PlainSample result;
  runner.run(tasks, n, [&](std::size_t task, Worker& worker) {
    std::unique_ptr<Sampler>& sampler = samplers[worker.index()];
    if (!sampler) sampler = std::make_unique<Sampler>(function, box, worker);
    const std::uint64_t count = std::min(in_task, n - task * in_task);
    WideStream stream(key, task);
    parts[task] = sampler->sample(stream, count, task == 0 ? &result.visits : nullptr);
  });
  for (const Moments& part : parts) result.moments.merge(part);
  return result;
}

}  // namespace buffon
