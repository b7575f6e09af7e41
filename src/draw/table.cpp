#include "draw/table.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace buffon::draw {
namespace {

Numbers normalised(Numbers log_weights) {
  const double largest = *std::max_element(log_weights.begin(), log_weights.end());
  for (double& weight : log_weights) weight = std::exp(weight - largest);
  const double total = std::accumulate(log_weights.begin(), log_weights.end(), 0.0);
  for (double& weight : log_weights) weight /= total;
  return log_weights;
}

Numbers running_sums(Numbers x) {
  std::partial_sum(x.begin(), x.end(), x.begin());
  return x;
}

Numbers::const_iterator middle_of(const Numbers& x) {
  return x.begin() + static_cast<std::ptrdiff_t>(x.size() / 2);
}

// The alias method picks one of equally likely columns, and then one of its two values.
struct Column {
  double own_probability;
  std::array<double, 2> values;
};

// Vose's (1991) construction, which tops up each short column from a tall one.
std::vector<Column> alias_columns(const Numbers& values, const Numbers& probabilities) {
  std::vector<Column> columns;
  Indices short_ones;
  Indices tall_ones;
  const auto classify = [&](std::size_t k) {
    (columns[k].own_probability < 1 ? short_ones : tall_ones).push_back(k);
  };
  for (std::size_t k = 0; k < values.size(); ++k) {
    columns.push_back(
        {probabilities[k] * static_cast<double>(values.size()), {values[k], values[k]}});
    classify(k);
  }
  while (!short_ones.empty() && !tall_ones.empty()) {
    Column& topped_up = columns[short_ones.back()];
    const std::size_t donor = tall_ones.back();
    short_ones.pop_back();
    tall_ones.pop_back();
    topped_up.values[1] = values[donor];
    columns[donor].own_probability =
        (columns[donor].own_probability - 1) + topped_up.own_probability;
    classify(donor);
  }
  return columns;
}

// The spec's numbers are the increasing values, then their log probabilities.
class Table : public Univariate {
 public:
  Table(const Spec& spec, Worker& worker)
      : Univariate(spec, worker),
        log_probabilities_(middle_of(spec.numbers), spec.numbers.end()),
        table_(Numbers(spec.numbers.begin(), middle_of(spec.numbers)), log_probabilities_) {
    if (spec.method == "auto" || spec.method == "alias") set_sampler(table_.alias_sampler());
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t k = values_up_to(points[i]);
      const bool is_value = k > 0 && table_.values()[k - 1] == points[i];
      out[i] = is_value ? log_probabilities_[k - 1] : -kInfinity;
    }
  }

  double log_cdf(double x, Tail tail) override {
    if (log_heads_.empty()) sum_tails();
    return (tail == Tail::kLower ? log_heads_ : log_tails_)[values_up_to(x)];
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    for (std::size_t i = 0; i < count; ++i) points[i] = table_.search(u[i]);
  }

 private:
  std::size_t values_up_to(double x) const {
    const Numbers& values = table_.values();
    return std::upper_bound(values.begin(), values.end(), x) - values.begin();
  }

  void sum_tails() {
    log_heads_.assign(log_probabilities_.size() + 1, -kInfinity);
    log_tails_ = log_heads_;
    std::partial_sum(log_probabilities_.begin(), log_probabilities_.end(), log_heads_.begin() + 1,
                     log_sum);
    std::partial_sum(log_probabilities_.rbegin(), log_probabilities_.rend(),
                     log_tails_.rbegin() + 1, log_sum);
  }

  Numbers log_probabilities_;
  WeightTable table_;
  Numbers log_heads_;  // of the first k values
  Numbers log_tails_;  // of the others
};
const Registration<Table> kTable("table");

}  // namespace

GuidedSearch::GuidedSearch(Numbers ends) : ends_(std::move(ends)), guide_(ends_.size() + 1) {
  const double total = ends_.back();
  for (double& end : ends_) end /= total;
  const auto size = static_cast<double>(ends_.size());
  for (std::size_t slot = 0, bin = 0; slot < guide_.size(); ++slot) {
    while (ends_[bin] * size < static_cast<double>(slot)) ++bin;
    guide_[slot] = bin;
  }
}

WeightTable::WeightTable(Numbers values, const Numbers& log_weights)
    : values_(std::move(values)),
      probabilities_(normalised(log_weights)),
      search_(running_sums(probabilities_)) {}

Sampler WeightTable::search_sampler() const {
  return [this](Source& source, std::size_t count, double* out) {
    source.uniforms(out, count);
    for (std::size_t i = 0; i < count; ++i) out[i] = search(out[i]);
  };
}

Sampler WeightTable::alias_sampler() const {
  return [columns = alias_columns(values_, probabilities_)](Source& source, std::size_t count,
                                                            double* out) {
    source.uniforms(out, count);
    const auto size = static_cast<double>(columns.size());
    for (std::size_t i = 0; i < count; ++i) {
      const double place = out[i] * size;
      const auto k = static_cast<std::ptrdiff_t>(place);
      out[i] =
          columns[k].values[place - static_cast<double>(k) < columns[k].own_probability ? 0 : 1];
    }
  };
}

}  // namespace buffon::draw
