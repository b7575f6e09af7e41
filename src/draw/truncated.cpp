#include <algorithm>

#include "draw/doubles.h"
#include "draw/univariate.h"
#include "parallel/failure.h"
#include "random/variates.h"

namespace buffon::draw {
namespace {

constexpr double kMinMassForRejection = 0.05;
constexpr double kMinAcceptance = 1e-4;
constexpr double kMinInexactMass = 1e-6;

double log_difference(double larger, double smaller) {
  return smaller < larger ? larger + log_complement(smaller - larger) : -kInfinity;
}

// The spec's one part, confined to the spec's bounds. The spec's number is 1 if the part has a
// distribution function, and 0 if it can only be drawn from.
class Truncated : public Univariate {
 public:
  Truncated(const Spec& spec, Worker& worker)
      : Univariate(spec, worker), whole_(build_univariate(spec.parts.at(0), worker)) {
    if (spec.numbers.at(0) != 0) find_mass();
    if (spec.method == "inversion" || adopt_table_method(spec.method)) return;
    if (spec.method == "rejection" || !(log_mass_ < std::log(kMinMassForRejection))) {
      set_sampler(
          [this](Source& source, std::size_t count, double* out) { reject(source, count, out); });
    } else if (spec.parts[0].kind == "norm") {
      set_sampler(normal_sampler(spec.parts[0].numbers[0], spec.parts[0].numbers[1]));
    }
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    require_mass();
    whole_->log_density(points, count, out);
    for (std::size_t i = 0; i < count; ++i)
      out[i] = contains(points[i]) ? out[i] - log_mass_ : -kInfinity;
  }

  double log_cdf(double x, Tail tail) override {
    require_mass();
    x = std::clamp(x, start(), upper());
    if (is_flat_)
      return std::log((tail == Tail::kLower ? x - lower() : upper() - x) / (upper() - lower()));
    const double part =
        tail == Tail::kLower ? log_mass_between(start(), x) : log_mass_between(x, upper());
    return std::min(part - log_mass_, 0.0);
  }

  bool has_exact_tails() const override { return whole_->has_exact_tails(); }

 private:
  bool contains(double x) const { return lower() <= x && x <= upper(); }

  // The greatest value that is cut off below.
  double start() const { return has_atoms() ? just_below(lower()) : lower(); }

  std::string range() const { return "from " + describe(lower()) + " to " + describe(upper()); }

  double log_mass_between(double from, double to) {
    const double before = whole_->log_cdf(from, Tail::kLower);
    return before < -kLog2 ? log_difference(whole_->log_cdf(to, Tail::kLower), before)
                           : log_difference(whole_->log_cdf(from, Tail::kUpper),
                                            whole_->log_cdf(to, Tail::kUpper));
  }

  void find_mass() {
    log_cut_below_ = whole_->log_cdf(start(), Tail::kLower);
    log_cut_above_ = whole_->log_cdf(upper(), Tail::kUpper);
    log_mass_ = log_mass_between(start(), upper());
    if (!whole_->has_exact_tails()) {
      if (log_mass_ > std::log(kMinInexactMass)) return;
      throw Failure("no_mass", "The range " + range() +
                                   " holds too little mass for a `quantile` function to resolve.\n"
                                   "Give the custom distribution a `log_density` instead.");
    }
    // Over a very narrow range the probabilities cancel, but the density is nearly constant.
    is_flat_ = !has_atoms() &&
               log_mass_ < std::min(log_cut_below_, log_cut_above_) + std::log(1e-7) &&
               std::fabs(whole_->log_density_at(lower()) - whole_->log_density_at(upper())) < 1e-6;
    if (is_flat_)
      log_mass_ = whole_->log_density_at(lower() / 2 + upper() / 2) + std::log(upper() - lower());
    if (!(log_mass_ > -kInfinity)) {
      throw Failure("no_mass",
                    "The distribution has no mass between `lower` and `upper`, " + range() + ".");
    }
  }

  void require_mass() const {
    if (!std::isnan(log_mass_)) return;
    throw Failure("missing_function",
                  "The mass between `lower` and `upper` is unknown.\nGive the custom distribution "
                  "a `quantile`.");
  }

  double inner_quantile(double log_p, Tail tail) override {
    require_mass();
    if (is_flat_) return uniform_quantile(log_p, lower(), upper(), tail);
    const double log_tail = log_sum(cut_off(tail), log_p + log_mass_);
    if (log_tail < -kLog2) return whole_->quantile(log_tail, tail);
    const Tail far = other(tail);
    return whole_->quantile(log_sum(cut_off(far), log_complement(log_p) + log_mass_), far);
  }

  double cut_off(Tail tail) const { return tail == Tail::kLower ? log_cut_below_ : log_cut_above_; }

  void reject(Source& source, std::size_t count, double* out) {
    Numbers proposals(std::max<std::size_t>(count, 64));
    double tried = 0;
    for (std::size_t kept = 0; kept < count;) {
      if (tried * kMinAcceptance > static_cast<double>(kept + 10)) {
        throw Failure("low_acceptance",
                      "Almost no draw falls in the range " + range() + ": the last was " +
                          describe(proposals.back()) +
                          ".\nIf the distribution has quantiles, use inversion.",
                      {proposals.back()});
      }
      if (tried > 0) worker().check();
      const std::size_t size = std::min(proposals.size(), 64 + 2 * (count - kept));
      proposals.resize(size);
      whole_->draw(source, size, proposals.data());
      for (std::size_t i = 0; i < size && kept < count; ++i) {
        out[kept] = proposals[i];
        kept +=
            static_cast<std::size_t>(std::clamp(proposals[i], lower(), upper()) == proposals[i]);
      }
      tried += static_cast<double>(size);
    }
  }

  // Works outward from the bound that is nearer to the mean.
  Sampler normal_sampler(double mean, double sd) const {
    const bool is_upward = upper() - mean >= mean - lower();
    const double bound = is_upward ? lower() : upper();
    const double scale = is_upward ? sd : -sd;
    const NormalExcess excess((bound - mean) / scale, (upper() - lower()) / sd);
    return [this, excess, bound, scale](Source& source, std::size_t count, double* out) {
      source.fill(out, count, excess);
      for (std::size_t i = 0; i < count; ++i)
        out[i] = std::clamp(bound + scale * out[i], lower(), upper());
    };
  }

  std::unique_ptr<Univariate> whole_;
  double log_mass_ = kNaN;
  double log_cut_below_ = kNaN;
  double log_cut_above_ = kNaN;
  bool is_flat_ = false;
};
const Registration<Truncated> kTruncated("truncated");

}  // namespace
}  // namespace buffon::draw
