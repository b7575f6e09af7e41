#include "models/ising.h"

namespace buffon::models {

std::vector<int> run_ising(const Ising& model, std::size_t warmup, std::size_t n, const Key& key,
                           Runner& runner, double* magnetisation, double* energy) {
  const bool is_regular =
      !model.sides.empty() && model.field.size() == 1 && model.method != Ising::Method::kWolff;
  const auto sites = static_cast<double>(model.spins.size());
  std::vector<int> spins;
  runner.run(1, warmup + n, [&](std::size_t, Worker& worker) {
    const Stream stream(key, 0);
    const auto sampler =
        is_regular ? lattice_sampler(model, stream) : graph_sampler(model, stream, worker);
    for (std::size_t i = 0; i < warmup + n; ++i) {
      worker.check();
      worker.advance(1);
      sampler->sweep(i < warmup);
      if (i < warmup) continue;
      const Totals totals = sampler->totals();
      magnetisation[i - warmup] = totals.magnetisation / sites;
      energy[i - warmup] = totals.energy / sites;
    }
    spins = sampler->spins();
  });
  return spins;
}

}  // namespace buffon::models
