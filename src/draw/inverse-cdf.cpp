// Numerical inversion of a user's distribution function, which may have jumps.
#include "draw/cells.h"
#include "draw/doubles.h"
#include "draw/inverse-table.h"

namespace buffon::draw {
namespace {

constexpr double kRounding = 1e-12;
constexpr double kMinResolvedFraction = 1e-5;
constexpr int kReach = 1000;

class UserCdf {
 public:
  UserCdf(const NamedFunction& cdf, Worker& worker)
      : label_(cdf.label), target_(cdf.function->target(worker)), worker_(worker) {}

  double unchecked(double x) const {
    worker_.check();
    return target_->value(&x);
  }

  double operator()(double x) const {
    const double p = unchecked(x);
    if (!(p >= -kRounding && p <= 1 + kRounding))
      fail("is " + describe(p), x, "Does it need `lower` and `upper`?");
    return p;
  }

  void check_order(const EvaluatedPoint& earlier, const EvaluatedPoint& later) const {
    if (later.y >= earlier.y - kRounding) return;
    fail("falls from " + describe(earlier.y) + " to " + describe(later.y), later.x,
         "Is it a density?");
  }

  // Evaluates the points until the function reaches `limit`, or turns NaN within rounding of it.
  template <typename Iterator>
  EvaluatedPoints walk(Iterator from, Iterator to, double limit) const {
    EvaluatedPoints seen = {{*from, (*this)(*from)}};
    for (++from; from != to && seen.back().y != limit; ++from) {
      if (std::fabs(seen.back().y - limit) < kRounding && std::isnan(unchecked(*from))) break;
      seen.push_back({*from, (*this)(*from)});
    }
    return seen;
  }

  // R's discrete distribution functions jump 1e-7 before each whole number.
  bool jumps_just_before(double whole) const {
    return whole == std::round(whole) && unchecked(whole) == unchecked(whole + 0.5) &&
           unchecked(whole - 0.5) == unchecked(whole - 1e-6);
  }

  [[noreturn]] void fail(const std::string& fault, double x, const std::string& hint) const {
    throw failure_at(
        "bad_cdf", {x},
        "`" + label_ + "` " + fault + " at {}, so it is not a distribution function.\n" + hint);
  }

 private:
  std::string label_;
  std::unique_ptr<Target> target_;
  Worker& worker_;
};

EvaluatedPoints scan_cdf(const UserCdf& cdf, double lower, double upper) {
  const Numbers points = grid_points(lower, upper, 2, kReach);
  const auto origin = std::lower_bound(points.begin(), points.end(), std::clamp(0.0, lower, upper));
  EvaluatedPoints seen = cdf.walk(std::make_reverse_iterator(origin + 1), points.rend(), 0);
  std::reverse(seen.begin(), seen.end());
  const EvaluatedPoints above = cdf.walk(origin, points.end(), 1);
  seen.insert(seen.end(), above.begin() + 1, above.end());
  for (std::size_t i = 1; i < seen.size(); ++i) cdf.check_order(seen[i - 1], seen[i]);

  const std::string hint = "It must run from 0 to 1, or have `lower` and `upper`.";
  if (std::isinf(lower) && seen.front().y > 1e-10)
    cdf.fail("is still " + describe(seen.front().y), seen.front().x, hint);
  if (std::isinf(upper) && seen.back().y < 1 - 1e-10)
    cdf.fail("is only " + describe(seen.back().y), seen.back().x, hint);
  return seen;
}

// The mass of an atom at the lower bound, which belongs to the range.
double atom_at(const UserCdf& cdf, double lower) {
  if (std::isinf(lower) || cdf(lower) <= 0) return 0;
  const double before =
      cdf.unchecked(cdf.jumps_just_before(lower) ? lower - 0.5 : just_below(lower));
  return before >= 0 && cdf(lower) - before > kRounding ? cdf(lower) - before : 0;
}

}  // namespace

InverseTable invert_cdf(const NamedFunction& function, double lower, double upper, Worker& worker) {
  const UserCdf cdf(function, worker);
  const EvaluatedPoints seen = scan_cdf(cdf, lower, upper);
  const double atom = atom_at(cdf, lower);
  const double mass = atom + seen.back().y - seen.front().y;
  if (!(mass > kMinResolvedFraction * seen.back().y)) {
    throw Failure(
        "no_mass",
        "`" + function.label + "` rises by only " + describe(mass) +
            " from `lower` to `upper`, which its rounding hides.\nGive a `density` instead.");
  }

  std::vector<InverseTable::Piece> pieces;
  if (atom > 0) pieces.push_back({atom / mass, lower, lower, {}});
  for (std::size_t i = 1; i < seen.size(); ++i) {
    const auto fraction_up_to = [&](double x) {
      const EvaluatedPoint here{x, cdf(x)};
      cdf.check_order(seen[i - 1], here);
      cdf.check_order(here, seen[i]);
      return here.y / mass;
    };
    if (seen[i].y > seen[i - 1].y &&
        !append_pieces(fraction_up_to, seen[i - 1].x, seen[i].x, pieces)) {
      throw too_rough(function.label, seen[i].x);
    }
  }
  for (InverseTable::Piece& piece : pieces) {
    const double whole = std::round(piece.left) + 0.0;
    if (piece.left == piece.right && std::fabs(whole - piece.left) < 1e-6 &&
        cdf.jumps_just_before(whole)) {
      piece.left = piece.right = whole;
    }
  }
  return InverseTable(std::move(pieces));
}

}  // namespace buffon::draw
