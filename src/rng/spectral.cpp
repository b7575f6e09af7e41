// The normal is the shortest integer vector h with h[0] + h[1] a + h[2] a^2 + ... = 0 modulo m. The
// basis of that lattice is exact; floating point only guides its reduction and the search.
#include "rng/spectral.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace buffon::rng {
namespace {

using Exact = std::vector<Int128>;
using Real = std::vector<double>;

template <typename Number>
Number dot(const std::vector<Number>& x, const std::vector<Number>& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), Number{0});
}

Real rounded(const Exact& x) {
  Real result;
  for (const Int128 element : x) result.push_back(static_cast<double>(element));
  return result;
}

void add_multiple(Exact& x, double multiple, const Exact& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] += static_cast<Int128>(multiple) * y[i];
}

class Lattice {
 public:
  explicit Lattice(Uint128 modulus) : basis_{{static_cast<Int128>(modulus)}} {}

  // Adds a coordinate to h, with the coefficient `power` in the congruence.
  void extend(Uint128 power) {
    for (Exact& vector : basis_) vector.emplace_back(0);
    Exact added(basis_.size() + 1);
    added.front() = -static_cast<Int128>(power);
    added.back() = 1;
    basis_.push_back(added);
    reduce_basis();
  }

  Exact shortest() const {
    Exact best = basis_[0];
    // A last basis vector this far from the span of the others cannot be part of a shortest vector.
    std::size_t used = basis_.size();
    while (distance2(used - 1) > 2 * distance2(0)) --used;
    Real coefficients(used);
    search(used, 0, coefficients, best);
    return best;
  }

 private:
  // The squared distance of vector k from the span of those before it.
  double distance2(std::size_t k) const { return dot(orthogonal_[k], orthogonal_[k]); }

  void orthogonalise(std::size_t k) {
    orthogonal_[k] = rounded(basis_[k]);
    for (std::size_t j = 0; j < k; ++j) {
      mu_[k][j] = dot(orthogonal_[k], orthogonal_[j]) / distance2(j);
      for (std::size_t i = 0; i < basis_.size(); ++i) {
        orthogonal_[k][i] -= mu_[k][j] * orthogonal_[j][i];
      }
    }
  }

  // Size reduction. It is repeated, since a multiple may have 64 bits and a pass gets 40 right.
  void size_reduce(std::size_t k) {
    for (int pass = 0; pass < 3; ++pass) {
      for (std::size_t j = k; j-- > 0;) {
        orthogonalise(k);
        add_multiple(basis_[k], -std::round(mu_[k][j]), basis_[j]);
      }
    }
    orthogonalise(k);
  }

  // The LLL reduction of Lenstra, Lenstra and Lovasz (1982).
  void reduce_basis() {
    orthogonal_.resize(basis_.size());
    mu_.assign(basis_.size(), Real(basis_.size()));
    for (std::size_t k = 0; k < basis_.size();) {
      size_reduce(k);
      const double mu = k > 0 ? std::min(std::fabs(mu_[k][k - 1]), 0.5) : 0;
      if (k > 0 && distance2(k) < (0.99 - mu * mu) * distance2(k - 1)) {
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
      const Int128 square = dot(vector, vector);
      if (square > 0 && square < dot(best, best)) best = vector;
      return;
    }
    const std::size_t k = free - 1;
    double centre = 0;
    for (std::size_t j = free; j < coefficients.size(); ++j) {
      centre -= coefficients[j] * mu_[j][k];
    }
    const double radius =
        std::sqrt(std::max(1.001 * distance2(0) - square_so_far, 0.0) / distance2(k));
    for (auto c = std::llround(std::ceil(centre - radius));
         static_cast<double>(c) <= centre + radius; ++c) {
      coefficients[k] = static_cast<double>(c);
      const double offset = coefficients[k] - centre;
      search(k, square_so_far + offset * offset * distance2(k), coefficients, best);
    }
  }

  std::vector<Exact> basis_;
  std::vector<Real> orthogonal_;  // the Gram-Schmidt vectors
  std::vector<Real> mu_;          // the Gram-Schmidt coefficients
};

// Over the unit cube, h . u covers an interval with integer ends and length sum(|h|). On the tuples
// it is an integer plus a shift that depends on the increment. Each such value is one hyperplane.
Hyperplanes hyperplanes_of(Exact normal, const Generator& generator) {
  const auto leading = std::find_if(normal.begin(), normal.end(), [](auto h) { return h != 0; });
  if (*leading < 0) add_multiple(normal, -2, Exact(normal));
  const Uint128 m = generator.modulus();
  Int128 shift = 0;
  Uint128 from_zero = 0;
  double span = 0;
  for (const Int128 h : normal) {
    shift += h * static_cast<Int128>(from_zero);
    from_zero = (from_zero * generator.constants()[0] + generator.constants()[1]) % m;
    span += std::fabs(static_cast<double>(h));
  }
  return {rounded(normal), shift % static_cast<Int128>(m) == 0 ? std::max(span - 1, 1.0) : span};
}

}  // namespace

std::map<int, Hyperplanes> spectral_test(const Generator& generator, int max_dimension) {
  Lattice lattice(generator.modulus());
  std::map<int, Hyperplanes> families;
  for (int d = 2; d <= max_dimension; ++d) {
    lattice.extend(power_mod(generator.constants()[0], d - 1, generator.modulus()));
    families[d] = hyperplanes_of(lattice.shortest(), generator);
  }
  return families;
}

}  // namespace buffon::rng
