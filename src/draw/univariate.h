#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>

#include "draw/distribution.h"
#include "math/cdf-incomplete.h"

namespace buffon::draw {

// Writes `count` draws.
using Sampler = std::function<void(Source&, std::size_t count, double* out)>;

class WeightTable;

// A law on the line. Its probabilities are logs of either tail, P(X <= x) or P(X > x), so that they
// keep their digits far out.
class Univariate : public Distribution {
 public:
  Univariate(const Spec& spec, Worker& worker);
  ~Univariate() override;

  virtual double log_cdf(double x, Tail tail) = 0;

  // The least x whose lower tail is at least, or whose upper tail is at most, exp(log_p).
  double quantile(double log_p, Tail tail);

  // False where a tail is known only as one minus a number close to one.
  virtual bool has_exact_tails() const { return true; }

  double log_density_at(double x);

  std::size_t dimension() const final { return 1; }

  // By the sampler if one is set, else by inversion.
  void draw(Source& source, std::size_t count, double* points) final;
  void set_sampler(Sampler sampler) { sampler_ = std::move(sampler); }

  void from_uniforms(const double* u, std::size_t count, double* points) override;

  // For a law on the whole numbers: all but 1e-20 of either tail. Null if that is more values than
  // `most`. It is made once.
  const WeightTable* tabulated(double most);

  // Sets a sampler if the method is "alias" or "table", or is "auto" and a small table will do.
  bool adopt_table_method(const std::string& method);

 protected:
  // For a probability strictly between 0 and 1. By default it solves log_cdf().
  virtual double inner_quantile(double log_p, Tail tail);

  // Where the search for a quantile starts.
  virtual double guess(double log_p, Tail tail);

  // A log_cdf() for a law that has only its quantiles.
  double log_cdf_from_quantiles(double x, Tail tail);

  Worker& worker() const { return worker_; }
  double lower() const { return lower_; }
  double upper() const { return upper_; }
  bool has_atoms() const { return has_atoms_; }

 private:
  double lattice_quantile(double log_p, Tail tail);
  double newton_step(double x, double log_tail, double log_p, Tail tail);

  Worker& worker_;
  double lower_;
  double upper_;
  bool has_atoms_;
  bool is_lattice_;
  Sampler sampler_;
  double least_value_ = 0;
  double value_count_ = 0;
  std::unique_ptr<WeightTable> table_;
};

// Strictly between 0 and 1.
inline double lower_tail_probability(double log_p, Tail tail) {
  return std::clamp(tail == Tail::kLower ? std::exp(log_p) : -std::expm1(log_p), 1e-300,
                    1 - 0x1p-53);
}

std::unique_ptr<Univariate> build_univariate(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
