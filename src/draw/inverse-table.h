// Numerical inversion by interpolating the quantile function piece by piece, after Derflinger,
// Hoermann and Leydold (2010), "Random variate generation by numerical inversion when only the
// density is known". The error in u is below 1e-10 wherever the spacing of doubles allows.
#pragma once

#include <optional>

#include "draw/polynomial.h"
#include "draw/table.h"

namespace buffon::draw {

class InverseTable {
 public:
  struct Piece {
    double mass;
    double left;
    double right;
    Quintic place;  // the share of the width, from the share of the mass
  };

  explicit InverseTable(std::vector<Piece> pieces);

  // The pieces as plain numbers, and back.
  Numbers flatten() const;
  static InverseTable unflatten(const Numbers& numbers);

  void invert(const double* u, std::size_t count, double* x) const;

 private:
  std::vector<Piece> pieces_;
  GuidedSearch search_;
};

struct Inversion {
  InverseTable table;
  double log_mass;
  std::optional<double> undefined_at;  // a point where the density is NaN and was taken for zero
};

// For a univariate custom spec.
Inversion invert_density(const Spec& spec, Worker& worker);

InverseTable invert_cdf(const NamedFunction& cdf, double lower, double upper, Worker& worker);

// Appends the pieces for a stretch, given the mass up to each of its points as a share of the
// law's. Returns false if that took too many.
bool append_pieces(const std::function<double(double)>& mass_up_to, double left, double right,
                   std::vector<InverseTable::Piece>& pieces);

// The spec's numbers are a flattened table.
std::unique_ptr<Univariate> make_interpolated(const Spec& spec, Worker& worker);

}  // namespace buffon::draw
