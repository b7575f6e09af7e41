#include "draw/inverse-table.h"

#include <cstring>
#include <type_traits>

#include "draw/cells.h"
#include "draw/custom.h"
#include "draw/doubles.h"

namespace buffon::draw {
namespace {

using Piece = InverseTable::Piece;
using Cdf = std::function<double(double)>;

constexpr double kTolerance = 2e-11;
constexpr double kNegligibleMass = 1e-18;
constexpr std::size_t kMaxPieces = 500000;
constexpr int kScanFineness = 32;

static_assert(std::is_trivially_copyable_v<Piece> && sizeof(Piece) % sizeof(double) == 0);
constexpr std::size_t kNumbersInPiece = sizeof(Piece) / sizeof(double);

double point_in(const Piece& piece, double fraction) {
  return std::clamp(piece.left + (piece.right - piece.left) * piece.place(fraction), piece.left,
                    piece.right);
}

// Interpolates x as a function of the mass, and tests the result midway between the nodes.
bool interpolate(const Cdf& cdf, double before, Piece& piece) {
  const double width = piece.right - piece.left;
  Quintic::Values fractions{0, 0, 0, 0, 0, 1};
  Quintic::Values places = fractions;
  for (std::size_t i = 1; i + 1 < Quintic::kNodes; ++i) {
    const double x = piece.left + width * Quintic::kPlaces[2 * i];
    places[i] = (x - piece.left) / width;
    fractions[i] = (cdf(x) - before) / piece.mass;
  }
  if (std::adjacent_find(fractions.begin(), fractions.end(), std::greater_equal<>()) !=
      fractions.end())
    return false;
  piece.place = Quintic::through(fractions, places);

  const double rounding = piece.mass * spacing_at(std::max(-piece.left, piece.right)) / width;
  for (std::size_t i = 1; i < Quintic::kNodes; ++i) {
    const double fraction = (fractions[i - 1] + fractions[i]) / 2;
    const double place = piece.place(fraction);
    if (!(places[i - 1] < place && place < places[i])) return false;
    const double error = cdf(point_in(piece, fraction)) - before - fraction * piece.mass;
    if (!(std::fabs(error) < kTolerance + rounding)) return false;
  }
  return true;
}

bool append_between(const Cdf& cdf, EvaluatedPoint left, EvaluatedPoint right,
                    std::vector<Piece>& pieces) {
  Piece piece{right.y - left.y, left.x, right.x, {}};
  if (!(piece.mass > kNegligibleMass)) return true;
  if (pieces.size() >= kMaxPieces) return false;
  const double middle = left.x + (right.x - left.x) / 2;
  if (middle == left.x || middle == right.x) {
    piece.left = piece.right;  // an atom
  } else if (piece.mass < kTolerance) {
    piece.place = Quintic::line(0, 1);
  } else if (!interpolate(cdf, left.y, piece)) {
    const EvaluatedPoint between{middle, cdf(middle)};
    return append_between(cdf, left, between, pieces) &&
           append_between(cdf, between, right, pieces);
  }
  pieces.push_back(piece);
  return true;
}

Numbers running_masses(const std::vector<Piece>& pieces) {
  Numbers ends;
  double total = 0;
  for (const Piece& piece : pieces) ends.push_back(total += piece.mass);
  if (!(total > 0)) throw Failure("no_mass", "There is no mass between `lower` and `upper`.");
  return ends;
}

// The spec's numbers are a flattened table.
class Interpolated : public Distribution {
 public:
  Interpolated(const Spec& spec, Worker& /*worker*/)
      : Distribution(spec), table_(InverseTable::unflatten(spec.numbers)) {}

  void draw(Source& source, std::size_t count, double* points) override {
    source.uniforms(points, count);
    table_.invert(points, count, points);
  }

  void from_uniforms(const double* u, std::size_t count, double* points) override {
    table_.invert(u, count, points);
  }

  void log_density(const double* /*points*/, std::size_t /*count*/, double* /*out*/) override {
    throw Failure("missing_function", "A table of quantiles has no density.");
  }

 private:
  InverseTable table_;
};
const Registration<Interpolated> kInverseTable("inverse table");

}  // namespace

InverseTable::InverseTable(std::vector<Piece> pieces)
    : pieces_(std::move(pieces)), search_(running_masses(pieces_)) {}

Numbers InverseTable::flatten() const {
  Numbers numbers(pieces_.size() * kNumbersInPiece);
  std::memcpy(numbers.data(), pieces_.data(), pieces_.size() * sizeof(Piece));
  return numbers;
}

InverseTable InverseTable::unflatten(const Numbers& numbers) {
  std::vector<Piece> pieces(numbers.size() / kNumbersInPiece);
  std::memcpy(pieces.data(), numbers.data(), pieces.size() * sizeof(Piece));
  return InverseTable(std::move(pieces));
}

void InverseTable::invert(const double* u, std::size_t count, double* x) const {
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t k = search_.find(u[i]);
    x[i] = point_in(pieces_[k], (u[i] - search_.start(k)) / (search_.end(k) - search_.start(k)));
  }
}

bool append_pieces(const Cdf& mass_up_to, double left, double right, std::vector<Piece>& pieces) {
  return append_between(mass_up_to, {left, mass_up_to(left)}, {right, mass_up_to(right)}, pieces);
}

Inversion invert_density(const Spec& spec, Worker& worker) {
  const BatchFunction unchecked = custom_log_density(spec, worker);
  const BatchFunction log_density = [&](const double* points, std::size_t count, double* out) {
    worker.check();
    unchecked(points, count, out);
  };
  const GridScan scan = scan_density(spec, log_density, kScanFineness);
  const std::vector<Cell> cells = integrate_in_cells(spec, log_density, scan.points);
  const double log_mass = log_total_mass(cells);
  std::vector<Piece> pieces;
  for (const Cell& cell : cells) {
    const double unit = std::exp(cell.log_unit - log_mass);
    const auto mass_up_to = [&](double x) { return unit * cell.mass_up_to(x); };
    if (!append_pieces(mass_up_to, cell.left.x, cell.right.x, pieces))
      throw too_rough(spec.density.label, cell.left.x);
  }
  return {InverseTable(std::move(pieces)), log_mass, scan.undefined_at};
}

}  // namespace buffon::draw
