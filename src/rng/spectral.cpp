// The normal is the shortest whole vector h with h[0] + h[1] a + h[2] a^2 + ... = 0 modulo m. The
// basis of that lattice is exact; floating point only steers its reduction and the search.
#include "rng/spectral.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace buffon::rng {
namespace {

using Exact = std::vector<SignedWhole>;
using Real = std::vector<double>;

double dot(const Real& x, const Real& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

Real rounded(const Exact& x) {
  Real result;
  for (const SignedWhole element : x) result.push_back(static_cast<double>(element));
  return result;
}

SignedWhole exact_square(const Exact& x) {
  return std::inner_product(x.begin(), x.end(), x.begin(), SignedWhole{0});
}

void add_multiple(Exact& x, double multiple, const Exact& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += static_cast<SignedWhole>(multiple) * y[i];
}

class Lattice {
 public:
  explicit Lattice(Whole modulus) : basis_{{static_cast<SignedWhole>(modulus)}} {}

  // Adds the dimension whose coordinate counts `power` times.
  void extend(Whole power) {
    for (Exact& vector : basis_) vector.emplace_back(0);
    Exact added(basis_.size() + 1);
    added.front() = -static_cast<SignedWhole>(power);
    added.back() = 1;
    basis_.push_back(added);
    reduce_basis();
  }

  Exact shortest() const {
    Exact best = basis_[0];
    // A basis vector that stands further than this from those before it can take no part.
    std::size_t used = basis_.size();
    while (height(used - 1) > 2 * height(0)) --used;
    Real coefficients(used);
    search(used, 0, coefficients, best);
    return best;
  }

 private:
  // The squared distance of vector k from the span of those before it.
  double height(std::size_t k) const { return dot(orthogonal_[k], orthogonal_[k]); }

  void orthogonalise(std::size_t k) {
    orthogonal_[k] = rounded(basis_[k]);
    for (std::size_t j = 0; j < k; ++j) {
      shares_[k][j] = dot(orthogonal_[k], orthogonal_[j]) / height(j);
      for (std::size_t i = 0; i < basis_.size(); ++i) {
        orthogonal_[k][i] -= shares_[k][j] * orthogonal_[j][i];
      }
    }
  }

  // A pass is good for some 40 bits of a multiple that may have 64.
  void shorten(std::size_t k) {
    for (int pass = 0; pass < 3; ++pass) {
      for (std::size_t j = k; j-- > 0;) {
        orthogonalise(k);
        add_multiple(basis_[k], -std::round(shares_[k][j]), basis_[j]);
      }
    }
    orthogonalise(k);
  }

  // Lenstra, Lenstra and Lovasz (1982).
  void reduce_basis() {
    orthogonal_.resize(basis_.size());
    shares_.assign(basis_.size(), Real(basis_.size()));
    for (std::size_t k = 0; k < basis_.size();) {
      shorten(k);
      const double share = k > 0 ? std::min(std::fabs(shares_[k][k - 1]), 0.5) : 0;
      if (k > 0 && height(k) < (0.99 - share * share) * height(k - 1)) {
        std::swap(basis_[k], basis_[k - 1]);
        --k;
      } else {
        ++k;
      }
    }
  }

  // Fincke and Pohst (1985): tries every choice of the first `free` coefficients that could give a
  // vector shorter than the first of the basis.
  void search(std::size_t free, double square_so_far, Real& coefficients, Exact& best) const {
    if (free == 0) {
      Exact vector(basis_.size());
      for (std::size_t j = 0; j < coefficients.size(); ++j) {
        add_multiple(vector, coefficients[j], basis_[j]);
      }
      const SignedWhole square = exact_square(vector);
      if (square > 0 && square < exact_square(best)) best = vector;
      return;
    }
    const std::size_t k = free - 1;
    double centre = 0;
    for (std::size_t j = free; j < coefficients.size(); ++j) {
      centre -= coefficients[j] * shares_[j][k];
    }
    const double reach = std::sqrt(std::max(1.001 * height(0) - square_so_far, 0.0) / height(k));
    for (auto c = std::llround(std::ceil(centre - reach)); static_cast<double>(c) <= centre + reach;
         ++c) {
      coefficients[k] = static_cast<double>(c);
      const double offset = coefficients[k] - centre;
      search(k, square_so_far + offset * offset * height(k), coefficients, best);
    }
  }

  std::vector<Exact> basis_;
  std::vector<Real> orthogonal_;
  std::vector<Real> shares_;
};

// Over the cube, h . u runs through an interval of length sum(|h|) with whole ends, and on the
// tuples it is a whole number plus a shift that the increment decides.
Hyperplanes describe(Exact normal, const Generator& generator) {
  const auto leading = std::find_if(normal.begin(), normal.end(), [](auto h) { return h != 0; });
  if (*leading < 0) add_multiple(normal, -2, Exact(normal));
  const Whole m = generator.modulus();
  SignedWhole shift = 0;
  Whole from_zero = 0;
  double span = 0;
  for (const SignedWhole h : normal) {
    shift += h * static_cast<SignedWhole>(from_zero);
    from_zero = (from_zero * generator.constants()[0] + generator.constants()[1]) % m;
    span += std::fabs(static_cast<double>(h));
  }
  return {rounded(normal),
          shift % static_cast<SignedWhole>(m) == 0 ? std::max(span - 1, 1.0) : span};
}

}  // namespace

std::vector<Hyperplanes> spectral_test(const Generator& generator, std::size_t most_dimensions) {
  Lattice lattice(generator.modulus());
  std::vector<Hyperplanes> families;
  for (std::size_t d = 2; d <= most_dimensions; ++d) {
    lattice.extend(power_mod(generator.constants()[0], d - 1, generator.modulus()));
    families.push_back(describe(lattice.shortest(), generator));
  }
  return families;
}

}  // namespace buffon::rng
