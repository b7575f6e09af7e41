// Numerical inversion by interpolating the quantile function piece by piece, after Derflinger,
// Hoermann and Leydold (2010), "Random variate generation by numerical inversion when only the
// density is known". The error in u is below 1e-10 wherever the spacing of doubles allows.
#pragma once

#include "draw/polynomial.h"
#include "draw/table.h"

namespace buffon::draw {

class InverseTable {
 public:
  struct Piece {
    double mass;
    double left;
    double right;
    Quintic place;  // maps a fraction of the mass to a fraction of the width
  };

  explicit InverseTable(std::vector<Piece> pieces);

  // The pieces as plain numbers. Saved results hold these, so the layout of Piece must not change.
  Numbers flatten() const;
  static InverseTable unflatten(const Numbers& numbers);

  // `u` and `x` may be the same array.
  void invert(const double* u, std::size_t count, double* x) const;

 private:
  std::vector<Piece> pieces_;
  GuidedSearch search_;
};

struct Inversion {
  InverseTable table;
  double log_mass;
  Numbers undefined_at;  // as in GridScan
};

// For a univariate custom spec.
Inversion invert_density(const Spec& spec, Worker& worker);

InverseTable invert_cdf(const NamedFunction& cdf, double lower, double upper, Worker& worker);

// Appends the pieces for an interval. `mass_up_to` gives a fraction of the total mass. Returns
// false if too many pieces are needed.
bool append_pieces(const std::function<double(double)>& mass_up_to, double left, double right,
                   std::vector<InverseTable::Piece>& pieces);

}  // namespace buffon::draw
