#include "mcmc/chains.h"

#include <algorithm>
#include <chrono>

namespace buffon::mcmc {
namespace {

using Clock = std::chrono::steady_clock;

std::size_t kept_by(const Plan& plan, std::size_t iteration) {
  return iteration > plan.warmup ? (iteration - plan.warmup) / plan.thin : 0;
}

class Chain {
 public:
  Chain(const Plan& plan, std::size_t index, Worker& worker)
      : plan_(plan),
        index_(index),
        resources_(Stream(plan.key, plan.first_chain + index), worker),
        walker_(plan.density, resources_, events_),
        kernel_(plan.kernel(walker_)) {}

  void begin() {
    walker_.start_at(plan_.starts[index_]);
    if (plan_.disperses && plan_.first_chain + index_ > 0) kernel_->disperse();
    kernel_->begin(plan_.warmup);
    if (plan_.warmup == 0) end_warmup();
  }

  void restore(const Checkpoint& checkpoint) {
    Archive archive = Archive::loading_from(checkpoint.state);
    transfer(archive);
    archive.check_exhausted();
  }

  Checkpoint save() {
    Checkpoint checkpoint{{}, walker_.x, events_, {}};
    Archive archive = Archive::saving_to(checkpoint.state);
    transfer(archive);
    kernel_->report(checkpoint.report);
    return checkpoint;
  }

  // `row` is where the next kept draw goes.
  void run(std::size_t iteration, std::size_t end, const Record& record, std::size_t row) {
    while (iteration < std::min(end, plan_.warmup)) {
      resources_.check();
      kernel_->step();
      kernel_->adapt(++iteration);
      if (iteration == plan_.warmup) end_warmup();
    }
    if (iteration == end) return;
    const std::size_t stride = record.rows * plan_.starts.size();
    std::size_t cell = index_ * record.rows + row;
    std::size_t unkept = (iteration - plan_.warmup) % plan_.thin;
    for (; iteration < end; ++iteration) {
      resources_.check();
      kernel_->step();
      if (++unkept < plan_.thin) continue;
      unkept = 0;
      for (std::size_t j = 0; j < walker_.x.size(); ++j) {
        record.draws[j * stride + cell] = walker_.x[j];
      }
      record.log_density[cell] = walker_.log_density();
      if (record.energy != nullptr) record.energy[cell] = events_.energy;
      ++cell;
    }
  }

 private:
  void transfer(Archive& archive) { archive(resources_.stream, events_, walker_, *kernel_); }

  void end_warmup() {
    kernel_->end_warmup();
    events_.divergences = events_.max_depth_hits = 0;
  }

  const Plan& plan_;
  std::size_t index_;
  Resources resources_;
  Events events_;
  Walker walker_;
  std::unique_ptr<Kernel> kernel_;
};

// An interrupt loses the round under way, and threads idle at the end of each. So a round should
// take a tenth of the time so far, within limits, and far longer than restoring its chains does.
std::size_t next_round(std::size_t iterations, std::size_t chains, Clock::duration taken,
                       Clock::duration so_far) {
  using Seconds = std::chrono::duration<double>;
  constexpr double kMaxGrowth = 32;
  const double wanted =
      std::clamp(Seconds(so_far).count() / 10, 0.1, 3.0) + 1e-4 * static_cast<double>(chains);
  const double growth = std::min(wanted / Seconds(taken).count(), kMaxGrowth);
  return static_cast<std::size_t>(std::max(1.0, growth * static_cast<double>(iterations)));
}

}  // namespace

void run_chains(const Plan& plan, Progress& progress, const Record& record, std::size_t threads,
                const Poll& poll, RoundObserver& observer) {
  const std::size_t chains = plan.starts.size();
  const std::size_t first = progress.iteration;
  const std::size_t kept_before = kept_by(plan, first);
  const std::size_t last = plan.warmup + (kept_before + record.rows) * plan.thin;
  const auto report = [&](double /*share_of_round*/) {
    poll(static_cast<double>(progress.iteration - first) / static_cast<double>(last - first));
  };
  Runner runner(threads, report);

  const Clock::time_point start = Clock::now();
  for (std::size_t round = 4; progress.iteration < last;) {
    const Clock::time_point round_start = Clock::now();
    const std::size_t end = std::min(progress.iteration + round, last);
    std::vector<Checkpoint> checkpoints(chains);
    runner.run(chains, chains, [&](std::size_t index, Worker& worker) {
      observer.enter(index);
      Chain chain(plan, index, worker);
      if (progress.iteration == 0) {
        chain.begin();
      } else {
        chain.restore(progress.chains.at(index));
      }
      chain.run(progress.iteration, end, record, kept_by(plan, progress.iteration) - kept_before);
      checkpoints[index] = chain.save();
      observer.leave(index);
    });
    progress = {end, std::move(checkpoints)};
    observer.commit();
    round = next_round(round, chains, Clock::now() - round_start, Clock::now() - start);
    if (end < last) report(0);
  }
}

}  // namespace buffon::mcmc
