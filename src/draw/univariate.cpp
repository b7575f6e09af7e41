#include "draw/univariate.h"

#include <algorithm>
#include <numeric>

#include "draw/doubles.h"
#include "draw/table.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

constexpr double kLogNeglectedTail = -46;
constexpr double kSmallTable = 1024;
constexpr double kLargeTable = 4e6;
constexpr std::size_t kBatchWorthATable = 64;
constexpr int kMaxNewtonSteps = 30;

// How far a point is past the quantile, as a difference of log probabilities. The slack keeps
// rounding from hiding an atom that just reaches the probability.
double overshoot(double log_tail, double log_p, Tail tail, bool has_atoms) {
  const double slack = has_atoms ? 1e-14 * std::max(1.0, -log_p) : 0;
  return toward(tail, log_tail - log_p) + slack;
}

}  // namespace

Univariate::Univariate(const Spec& spec, Worker& worker)
    : Distribution(spec),
      worker_(worker),
      lower_(spec.lower.at(0)),
      upper_(spec.upper.at(0)),
      has_atoms_(spec.has_atoms),
      is_lattice_(spec.is_lattice) {}

Univariate::~Univariate() = default;

double Univariate::log_density_at(double x) {
  double result = 0;
  log_density(&x, 1, &result);
  return result;
}

void Univariate::draw(Source& source, std::size_t count, double* points) {
  sampler_ ? sampler_(source, count, points) : draw_by_inversion(source, count, points);
}

void Univariate::draw_by_inversion(Source& source, std::size_t count, double* points) {
  Numbers u(count);
  source.uniforms(u.data(), count);
  from_uniforms(u.data(), count, points);
}

void Univariate::from_uniforms(const double* u, std::size_t count, double* points) {
  const WeightTable* table = count >= kBatchWorthATable ? tabulated(kLargeTable) : nullptr;
  for (std::size_t i = 0; i < count; ++i) {
    if (table != nullptr) {
      points[i] = table->search(u[i]);
    } else {
      if (i % 16 == 15) worker_.check();
      points[i] =
          quantile(std::log(std::min(u[i], 1 - u[i])), u[i] <= 0.5 ? Tail::kLower : Tail::kUpper);
    }
  }
}

double Univariate::quantile(double log_p, Tail tail) {
  if (log_p > -kLog2)
    return quantile(std::min(log_complement(std::min(log_p, 0.0)), -kLog2), other(tail));
  if (log_p == -kInfinity) return tail == Tail::kLower ? lower_ : upper_;
  return lower_ == upper_ ? lower_ : std::clamp(inner_quantile(log_p, tail), lower_, upper_);
}

double Univariate::guess(double /*log_p*/, Tail /*tail*/) {
  return std::clamp(0.0, lower_, upper_);
}

// Newton's method, inside a bracket that is halved whenever a step would leave it.
double Univariate::inner_quantile(double log_p, Tail tail) {
  if (is_lattice_) return lattice_quantile(log_p, tail);
  double below = has_atoms_ ? just_below(lower_) : lower_;
  double above = upper_;
  double x = guess(log_p, tail);
  for (int step = 0;; ++step) {
    if (!(below < x && x < above)) x = middle_double(below, above);
    if (x == below) return above;
    const double log_tail = log_cdf(x, tail);
    const double excess = overshoot(log_tail, log_p, tail, has_atoms_);
    (excess >= 0 ? above : below) = x;
    const bool is_smooth = !has_atoms_ && has_exact_tails() && step < kMaxNewtonSteps;
    const double next = is_smooth ? newton_step(x, log_tail, log_p, tail) : kNaN;
    const bool has_converged = std::fabs(excess) < 1e-8 || (next == x && std::fabs(excess) < 1e-2);
    if (has_converged && below <= next && next <= above) return next;
    x = next;
  }
}

// Near a finite end, a tail is roughly a power of the distance from that end. So the step is taken
// in the log of the distance.
double Univariate::newton_step(double x, double log_tail, double log_p, Tail tail) {
  const double step = toward(tail, (log_p - log_tail) * std::exp(log_tail - log_density_at(x)));
  const double distance = x - (tail == Tail::kLower ? lower_ : upper_);
  if (std::isinf(distance)) return x + step;
  const double growth = step / distance;
  return growth < -1 ? x - distance + distance * std::exp(growth)
                     : x + distance * std::expm1(growth);
}

// Brackets the quantile by steps that double, and then bisects.
double Univariate::lattice_quantile(double log_p, Tail tail) {
  double below = lower_ - 1;
  double above = upper_;
  double x = std::floor(guess(log_p, tail));
  for (double stride = std::max(1.0, spacing_at(x));; stride *= 2) {
    if (!(below < x && x < above)) x = std::floor(below / 2 + above / 2);
    if (!(below < x && x < above)) return above;
    const bool is_past = overshoot(log_cdf(x, tail), log_p, tail, true) >= 0;
    (is_past ? above : below) = x;
    x += is_past ? -stride : stride;
  }
}

const WeightTable* Univariate::tabulated(double max_values) {
  if (!is_lattice_) return nullptr;
  if (value_count_ == 0) {
    min_value_ = quantile(kLogNeglectedTail, Tail::kLower);
    value_count_ = quantile(kLogNeglectedTail, Tail::kUpper) - min_value_ + 1;
  }
  if (!(value_count_ <= max_values)) return nullptr;
  if (!table_) {
    Numbers values(static_cast<std::size_t>(value_count_));
    std::iota(values.begin(), values.end(), min_value_);
    Numbers log_weights(values.size());
    log_density(values.data(), values.size(), log_weights.data());
    table_ = std::make_unique<WeightTable>(std::move(values), log_weights);
  }
  return table_.get();
}

bool Univariate::adopt_table_method(const std::string& method) {
  const bool is_asked = method == "alias" || method == "table";
  if (!is_asked && method != "auto") return false;
  const WeightTable* table = tabulated(is_asked ? kLargeTable : kSmallTable);
  if (table == nullptr && is_asked) {
    throw Failure("bad_argument", "`method` \"" + method + "\" would need a table of " +
                                      describe(value_count_) + " values.\nUse \"auto\".");
  }
  if (table != nullptr)
    set_sampler(method == "table" ? table->search_sampler() : table->alias_sampler());
  return table != nullptr;
}

std::unique_ptr<Univariate> build_univariate(const Spec& spec, Worker& worker) {
  std::unique_ptr<Distribution> dist = build_distribution(spec, worker);
  if (dynamic_cast<Univariate*>(dist.get()) == nullptr)
    throw Failure("bad_argument", "The distribution is not on the line.");
  return std::unique_ptr<Univariate>(static_cast<Univariate*>(dist.release()));
}

}  // namespace buffon::draw
