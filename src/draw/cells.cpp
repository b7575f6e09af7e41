#include "draw/cells.h"

#include <algorithm>

#include "draw/doubles.h"

namespace buffon::draw {
namespace {

constexpr double kCellTolerance = 1e-11;
constexpr std::size_t kMaxCells = 200000;
constexpr std::size_t kPlaces = Quintic::kPlaces.size();
constexpr std::size_t kCellsInBatch = 128;

// A cell narrower than this is not split, because the distances in it would soon underflow.
constexpr double kMinWidth = 1e-290;

// The density is evaluated at a cell's inner places, and then at one point very near an end.
constexpr std::size_t kProbes = kPlaces - 1;

double width(const Cell& cell) { return cell.right.x - cell.left.x; }
bool has_singular_left(const Cell& cell) { return !std::isfinite(cell.left.y); }

void append_probes(const Cell& cell, Numbers& points) {
  for (std::size_t k = 1; k + 1 < kPlaces; ++k)
    points.push_back(cell.left.x + Quintic::kPlaces[k] * width(cell));
  const double inset = std::max(width(cell) * 0x1p-50, std::min(width(cell) / 4, 1e-305));
  points.push_back(has_singular_left(cell)
                       ? std::max(cell.left.x + inset, just_above(cell.left.x))
                       : std::min(cell.right.x - inset, just_below(cell.right.x)));
}

// The fit uses the places that the points have after rounding, so that rounding adds no noise.
void fit_polynomial(Cell& cell, const double* x, const double* y) {
  std::array<double, kPlaces> places = Quintic::kPlaces;
  std::array<double, kPlaces> values{};
  values.front() = cell.left.y;
  values.back() = cell.right.y;
  for (std::size_t k = 1; k + 1 < kPlaces; ++k) {
    places[k] = (x[k - 1] - cell.left.x) / width(cell);
    values[k] = y[k - 1];
  }
  for (double& value : values) value = std::isfinite(value) ? value : -kInfinity;
  const double top = *std::max_element(values.begin(), values.end());
  for (double& value : values) value = top == -kInfinity ? 0 : std::exp(value - top);
  cell.log_unit = top + std::log(width(cell));

  if (std::adjacent_find(places.begin(), places.end()) != places.end()) {
    cell.density = Quintic::line(values.front(), values.back() - values.front());
  } else {
    Quintic::Values nodes{};
    Quintic::Values node_values{};
    for (std::size_t i = 0; i < Quintic::kNodes; ++i) {
      nodes[i] = places[2 * i];
      node_values[i] = values[2 * i];
    }
    cell.density = Quintic::through(nodes, node_values);
  }
  cell.error = 0;
  for (std::size_t k = 0; k < kPlaces; ++k)
    cell.error = std::max(cell.error, std::fabs(cell.density(places[k]) - values[k]));
}

// Replaces the polynomial by a power law if that fits better. The error of a power law is judged by
// the difference between its exponents over the whole cell and over the half far from the pole.
void consider_power_law(Cell& cell, const double* x, const double* y) {
  if (std::isfinite(cell.left.y) == std::isfinite(cell.right.y)) return;
  const EvaluatedPoint& end = has_singular_left(cell) ? cell.left : cell.right;
  const EvaluatedPoint& far = has_singular_left(cell) ? cell.right : cell.left;
  const auto power_between = [&](EvaluatedPoint a, EvaluatedPoint b) {
    return 1 + (a.y - b.y) / std::log((a.x - end.x) / (b.x - end.x));
  };
  const EvaluatedPoint middle{x[kPlaces / 2 - 1], y[kPlaces / 2 - 1]};
  const EvaluatedPoint near{x[kProbes - 1], y[kProbes - 1]};
  const double power = power_between(far, near);
  if (!(power > 0 && std::isfinite(power))) return;
  const double error = std::fabs(power_between(far, middle) - power) / power;
  const double log_unit = far.y + std::log(width(cell) / power);
  if (!(std::log(error) + log_unit < std::log(cell.error) + cell.log_unit)) return;
  cell.power = power;
  cell.error = error;
  cell.log_unit = log_unit;
}

void fit(const Spec& spec, const BatchFunction& log_density, std::vector<Cell>& cells) {
  Numbers x;
  Numbers y;
  for (std::size_t first = 0; first < cells.size(); first += kCellsInBatch) {
    const std::size_t count = std::min(kCellsInBatch, cells.size() - first);
    x.clear();
    for (std::size_t i = 0; i < count; ++i) append_probes(cells[first + i], x);
    y.resize(x.size());
    log_density(x.data(), x.size(), y.data());
    for (std::size_t i = 0; i < count; ++i) {
      Cell& cell = cells[first + i];
      const std::size_t middle = i * kProbes + kPlaces / 2 - 1;
      const bool is_roomy = width(cell) > std::max(64 * spacing_at(cell.left.x), kMinWidth);
      if (y[middle] == kInfinity && y[middle + 1] == kInfinity && is_roomy)
        throw infinite_density(spec, {x[middle]});
      cell.middle = {x[middle], y[middle]};
      fit_polynomial(cell, &x[i * kProbes], &y[i * kProbes]);
      consider_power_law(cell, &x[i * kProbes], &y[i * kProbes]);
    }
  }
}

bool can_split(const Cell& cell) {
  const double min_width = cell.power > 0 ? 1024 * spacing_at(cell.left.x) : 0;
  return cell.left.x < cell.middle.x && cell.middle.x < cell.right.x &&
         width(cell) > std::max(min_width, kMinWidth);
}

Cell unfitted(EvaluatedPoint left, EvaluatedPoint right) { return {left, right, {}, 0, 0, {}, 0}; }

// Throws at a pole whose cell cannot be split, still holds mass, and fits no integrable power law.
void check_poles(const Spec& spec, const std::vector<Cell>& cells) {
  const double log_total = log_total_mass(cells);
  for (const Cell& cell : cells) {
    const bool is_at_pole = std::isfinite(cell.left.y) != std::isfinite(cell.right.y);
    const double relative_error = cell.power > 0 ? cell.error : 1;
    if (!is_at_pole || std::log(relative_error) + cell.log_unit < log_total + std::log(1e-5))
      continue;
    const double x = has_singular_left(cell) ? cell.left.x : cell.right.x;
    if (cell.left.y != kInfinity && cell.right.y != kInfinity && x != 0) continue;
    throw failure_at("improper_target", {x},
                     "`" + spec.density.label +
                         "` grows so fast toward {} that it seems to have no finite integral.");
  }
}

}  // namespace

double Cell::mass_up_to(double x) const {
  if (power == 0) return density.integral((x - left.x) / width(*this));
  return has_singular_left(*this) ? std::pow((x - left.x) / width(*this), power)
                                  : 1 - std::pow((right.x - x) / width(*this), power);
}

double log_total_mass(const std::vector<Cell>& cells) {
  double largest = -kInfinity;
  for (const Cell& cell : cells) largest = std::max(largest, cell.log_unit);
  double total = 0;
  for (const Cell& cell : cells)
    total += std::exp(cell.log_unit - largest) * std::fabs(cell.mass_up_to(cell.right.x));
  return largest + std::log(total);
}

// Each round halves the cells whose error is above an equal part of the tolerance.
std::vector<Cell> integrate_in_cells(const Spec& spec, const BatchFunction& log_density,
                                     const EvaluatedPoints& scanned) {
  std::vector<Cell> cells;
  std::vector<Cell> fresh;
  for (std::size_t i = 1; i < scanned.size(); ++i)
    fresh.push_back(unfitted(scanned[i - 1], scanned[i]));
  while (!fresh.empty()) {
    if (cells.size() + fresh.size() > kMaxCells)
      throw too_rough(spec.density.label, fresh[fresh.size() / 2].left.x);
    fit(spec, log_density, fresh);
    cells.insert(cells.end(), fresh.begin(), fresh.end());
    fresh.clear();
    const double log_allowance =
        log_total_mass(cells) + std::log(kCellTolerance / static_cast<double>(cells.size()));
    const auto is_settled = [&](const Cell& cell) {
      // A log density of size y carries rounding errors of y / 2^53, which no splitting removes.
      const double noise = 1e-15 * (4 + std::fabs(cell.log_unit));
      return cell.error <= noise || std::log(cell.error) + cell.log_unit <= log_allowance ||
             !can_split(cell);
    };
    const auto unsettled = std::partition(cells.begin(), cells.end(), is_settled);
    for (auto cell = unsettled; cell != cells.end(); ++cell) {
      fresh.push_back(unfitted(cell->left, cell->middle));
      fresh.push_back(unfitted(cell->middle, cell->right));
    }
    cells.erase(unsettled, cells.end());
  }
  check_poles(spec, cells);
  std::sort(cells.begin(), cells.end(),
            [](const Cell& a, const Cell& b) { return a.left.x < b.left.x; });
  return cells;
}

Failure too_rough(const std::string& label, double x) {
  return failure_at("rough_target", {x},
                    "`" + label +
                        "` is too rough or too noisy near {} to be inverted to 1e-10.\n"
                        "Narrow `lower` and `upper`, or use `draw_rejection()`.");
}

}  // namespace buffon::draw
