#include "mcmc/chains.h"

#include <algorithm>
#include <chrono>

namespace buffon::mcmc {
namespace {

using Clock = std::chrono::steady_clock;

std::size_t kept_by(const SamplerConfig& config, std::size_t iteration) {
  return iteration > config.warmup ? (iteration - config.warmup) / config.thin : 0;
}

class Chain {
 public:
  Chain(const SamplerConfig& config, std::size_t index, Worker& worker)
      : config_(config),
        index_(index),
        resources_(Stream(config.key, config.first_chain + index), worker),
        state_(config.density, resources_, events_),
        kernel_(make_kernel(state_, config.kernel)) {}

  void begin() {
    state_.start_at(config_.starts[index_]);
    if (config_.disperses && config_.first_chain + index_ > 0) kernel_->disperse();
    kernel_->begin(config_.warmup);
    if (config_.warmup == 0) end_warmup();
  }

  void restore(const Checkpoint& checkpoint) {
    Archive archive = Archive::loading_from(checkpoint.state);
    transfer(archive);
    archive.check_exhausted();
  }

  Checkpoint save() {
    Checkpoint checkpoint{{}, state_.x, events_, {}};
    Archive archive = Archive::saving_to(checkpoint.state);
    transfer(archive);
    kernel_->report(checkpoint.report);
    return checkpoint;
  }

  // `row` is where the next kept draw goes.
  void run(std::size_t iteration, std::size_t end, const Output& output, std::size_t row) {
    while (iteration < std::min(end, config_.warmup)) {
      resources_.check();
      kernel_->step();
      kernel_->adapt(++iteration);
      if (iteration == config_.warmup) end_warmup();
    }
    if (iteration == end) return;
    const std::size_t stride = output.rows * config_.starts.size();
    std::size_t cell = index_ * output.rows + row;
    std::size_t unkept = (iteration - config_.warmup) % config_.thin;
    for (; iteration < end; ++iteration) {
      resources_.check();
      kernel_->step();
      if (++unkept < config_.thin) continue;
      unkept = 0;
      for (std::size_t j = 0; j < state_.x.size(); ++j) {
        output.draws[j * stride + cell] = state_.x[j];
      }
      output.log_density[cell] = state_.log_target();
      if (output.energy != nullptr) output.energy[cell] = events_.energy;
      ++cell;
    }
  }

 private:
  void transfer(Archive& archive) { archive(resources_.stream, events_, state_, *kernel_); }

  void end_warmup() {
    kernel_->end_warmup();
    events_.divergences = events_.max_depth_hits = 0;
  }

  const SamplerConfig& config_;
  std::size_t index_;
  Resources resources_;
  Events events_;
  ChainState state_;
  std::unique_ptr<Kernel> kernel_;
};

// Returns the number of iterations for the next round. An interrupt loses the current round, but
// threads are idle at the end of each. As a compromise, a round takes a tenth of the time so far,
// within limits, and much longer than it takes to restore the chains.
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

void run_chains(const SamplerConfig& config, Progress& progress, const Output& output,
                std::size_t threads, const Poll& poll, RoundObserver& observer) {
  const std::size_t chains = config.starts.size();
  const std::size_t first = progress.iteration;
  const std::size_t kept_before = kept_by(config, first);
  const std::size_t last = config.warmup + (kept_before + output.rows) * config.thin;
  const auto report = [&](double /*fraction_of_round*/) {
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
      Chain chain(config, index, worker);
      if (progress.iteration == 0) {
        chain.begin();
      } else {
        chain.restore(progress.chains.at(index));
      }
      chain.run(progress.iteration, end, output, kept_by(config, progress.iteration) - kept_before);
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
