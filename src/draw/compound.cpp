// Distributions that are made of the spec's parts: products and mixtures.
#include <algorithm>
#include <numeric>

#include "draw/table.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

using Parts = std::vector<std::unique_ptr<Distribution>>;

Parts build_parts(const Spec& spec, Worker& worker) {
  Parts parts;
  for (const Spec& part : spec.parts) parts.push_back(build_distribution(part, worker));
  return parts;
}

// Independent parts, side by side.
class Product : public Distribution {
 public:
  Product(const Spec& spec, Worker& worker)
      : Distribution(spec), parts_(build_parts(spec, worker)) {}

  std::size_t uniforms() const override {
    std::size_t total = 0;
    for (const auto& part : parts_) total += part->uniforms();
    return total;
  }

  void draw(Source& source, std::size_t count, double* points) override {
    for (const auto& part : parts_) {
      part->draw(source, count, points);
      points += part->dimension() * count;
    }
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    for (const auto& part : parts_) {
      part->from_uniforms(u, count, points);
      u += part->uniforms() * count;
      points += part->dimension() * count;
    }
  }

  // A point outside the support of one part has density zero, even at a pole of another part.
  void log_density(const double* points, std::size_t count, double* out) override {
    std::fill_n(out, count, 0);
    Numbers terms(count);
    for (const auto& part : parts_) {
      part->log_density(points, count, terms.data());
      for (std::size_t i = 0; i < count; ++i) {
        out[i] = std::min(out[i], terms[i]) == -kInfinity ? -kInfinity : out[i] + terms[i];
      }
      points += part->dimension() * count;
    }
  }

 private:
  Parts parts_;
};
const Registration<Product> kProduct("product");

Numbers positions(std::size_t count) {
  Numbers result(count);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

// The spec's numbers are the log probabilities of the parts.
class Mixture : public Distribution {
 public:
  Mixture(const Spec& spec, Worker& worker)
      : Distribution(spec),
        parts_(build_parts(spec, worker)),
        log_weights_(spec.numbers),
        choice_(positions(parts_.size()), log_weights_),
        choose_(choice_.alias_sampler()),
        has_density_(std::all_of(spec.parts.begin(), spec.parts.end(), [&](const Spec& part) {
          return part.has_atoms == spec.has_atoms;
        })) {}

  const Parts& parts() const { return parts_; }
  const Numbers& log_weights() const { return log_weights_; }

  // The first uniform picks the part.
  std::size_t uniforms() const override {
    std::size_t largest = 0;
    for (const auto& part : parts_) largest = std::max(largest, part->uniforms());
    return 1 + largest;
  }

  void draw(Source& source, std::size_t count, double* points) override {
    Numbers choices(count);
    choose_(source, count, choices.data());
    fill_by_part(choices, points, [&](Distribution& part, const Indices& rows, double* out) {
      part.draw(source, rows.size(), out);
    });
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    Numbers choices(count);
    for (std::size_t i = 0; i < count; ++i) choices[i] = choice_.search(u[i]);
    fill_by_part(choices, points, [&](Distribution& part, const Indices& rows, double* out) {
      part.from_uniforms(gather_points(u + count, count, part.uniforms(), rows).data(), rows.size(),
                         out);
    });
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    if (!has_density_)
      throw Failure("missing_function",
                    "A mixture of discrete and continuous distributions has no density.");
    std::fill_n(out, count, -kInfinity);
    Numbers terms(count);
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      parts_[k]->log_density(points, count, terms.data());
      for (std::size_t i = 0; i < count; ++i) {
        if (terms[i] != -kInfinity) out[i] = log_sum(out[i], log_weights_[k] + terms[i]);
      }
    }
  }

 private:
  // Each part makes all of its points in one batch.
  template <typename Make>
  void fill_by_part(const Numbers& choices, double* points, Make make) {
    std::vector<Indices> rows_of(parts_.size());
    for (std::size_t i = 0; i < choices.size(); ++i)
      rows_of[static_cast<std::size_t>(choices[i])].push_back(i);
    Numbers made(choices.size() * dimension());
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      if (rows_of[k].empty()) continue;
      make(*parts_[k], rows_of[k], made.data());
      const double* next = made.data();
      for (std::size_t j = 0; j < dimension(); ++j) {
        for (const std::size_t row : rows_of[k]) points[j * choices.size() + row] = *next++;
      }
    }
  }

  Parts parts_;
  Numbers log_weights_;
  WeightTable choice_;
  Sampler choose_;
  bool has_density_;
};
const Registration<Mixture> kMixture("mixture");

class UnivariateMixture : public Univariate {
 public:
  UnivariateMixture(const Spec& spec, Worker& worker)
      : Univariate(spec, worker), mixture_(spec, worker) {
    if (spec.method == "inversion") return;
    set_sampler([this](Source& source, std::size_t count, double* out) {
      mixture_.draw(source, count, out);
    });
  }

  void log_density(const double* points, std::size_t count, double* out) override {
    mixture_.log_density(points, count, out);
  }

  double log_cdf(double x, Tail tail) override {
    double total = -kInfinity;
    for (std::size_t k = 0; k < mixture_.parts().size(); ++k) {
      total = log_sum(total, mixture_.log_weights()[k] + part(k).log_cdf(x, tail));
    }
    return std::min(total, 0.0);
  }

  bool has_exact_tails() const override {
    for (std::size_t k = 0; k < mixture_.parts().size(); ++k) {
      if (!part(k).has_exact_tails()) return false;
    }
    return true;
  }

 private:
  Univariate& part(std::size_t k) const { return dynamic_cast<Univariate&>(*mixture_.parts()[k]); }

  double guess(double log_p, Tail tail) override {
    const Numbers& weights = mixture_.log_weights();
    return part(std::max_element(weights.begin(), weights.end()) - weights.begin())
        .quantile(log_p, tail);
  }

  Mixture mixture_;
};
const Registration<UnivariateMixture> kUnivariateMixture("univariate mixture");

}  // namespace
}  // namespace buffon::draw
