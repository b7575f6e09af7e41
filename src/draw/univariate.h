#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "draw/distribution.h"
#include "math/cdf.h"

namespace buffon::draw {

using Sampler = std::function<void(Source&, std::size_t count, double* out)>;

class WeightTable;

// A distribution on the line. Its probabilities are logs of either tail, P(X <= x) or P(X > x), so
// that they keep their digits far out.
class Univariate : public Distribution {
 public:
  Univariate(const Spec& spec, Worker& worker);
  ~Univariate() override;

  virtual double log_cdf(double x, Tail tail) = 0;

  // The smallest x whose lower tail is at least, or whose upper tail is at most, exp(log_p).
  double quantile(double log_p, Tail tail);

  // False if a small tail is known only as one minus a probability, and so loses its digits.
  virtual bool has_exact_tails() const { return true; }

  double log_density_at(double x);

  // Uses the sampler if one is set, and otherwise inversion.
  void draw(Source& source, std::size_t count, double* points) final;
  void set_sampler(Sampler sampler) { sampler_ = std::move(sampler); }

  void from_uniforms(const double* u, std::size_t count, double* points) override;

  // A cached table of a distribution on the whole numbers, without 1e-20 of either tail. Returns
  // null if it would have more than `max_values` values.
  const WeightTable* tabulated(double max_values);

  // Sets a sampler if the method is "alias" or "table", or is "auto" and a small table will do.
  bool adopt_table_method(const std::string& method);

 protected:
  // The quantile of a probability above 0 and at most 1/2. By default it solves log_cdf().
  virtual double inner_quantile(double log_p, Tail tail);

  void draw_by_inversion(Source& source, std::size_t count, double* points);

  // Where the search for a quantile starts.
  virtual double guess(double log_p, Tail tail);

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
  double min_value_ = 0;
  double value_count_ = 0;
  std::unique_ptr<WeightTable> table_;
};

inline double uniform_quantile(double log_p, double min, double max, Tail tail) {
  return (tail == Tail::kLower ? min : max) + toward(tail, (max - min) * std::exp(log_p));
}

std::unique_ptr<Univariate> build_univariate(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
