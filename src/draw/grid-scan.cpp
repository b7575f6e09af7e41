#include "draw/grid-scan.h"

#include <algorithm>
#include <array>
#include <optional>

#include "draw/doubles.h"

namespace buffon::draw {
namespace {

constexpr int kNearestModerate = -10;
constexpr int kFarthestModerate = 20;
constexpr int kUsualReach = 40;
constexpr int kFullReach = 500;  // the square of such a distance does not overflow
constexpr int kLastResortFineness = 4096;
constexpr std::size_t kMaxPeaks = 32;
constexpr double kLogNegligible = -80;

bool is_before(const EvaluatedPoint& a, const EvaluatedPoint& b) { return a.x < b.x; }

// `top` is the highest of the three points. Each round narrows the bracket to about a quarter.
EvaluatedPoint refine_peak(const BatchFunction& function, EvaluatedPoint left, EvaluatedPoint top,
                           EvaluatedPoint right) {
  constexpr int kMaxRounds = 40;
  for (int round = 0; round < kMaxRounds && top.y < kInfinity; ++round) {
    if (top.y - std::min(ordered_y(left), ordered_y(right)) < 1e-10) break;
    Numbers points;
    for (const double fraction : {0.25, 0.5, 0.75}) {
      for (const double end : {left.x, right.x}) {
        const double x = top.x + fraction * (end - top.x);
        if (x != top.x && x != end) points.push_back(x);
      }
    }
    if (points.empty()) break;
    EvaluatedPoints seen = evaluate_sorted(function, points);
    const EvaluatedPoint best = *std::max_element(seen.begin(), seen.end(), is_lower);
    seen.push_back(top);
    if (is_lower(top, best)) top = best;
    for (const EvaluatedPoint& other : seen) {
      if (left.x < other.x && other.x < top.x) left = other;
      if (top.x < other.x && other.x < right.x) right = other;
    }
  }
  return top;
}

// The log of a rough mass near each point.
Numbers log_masses(const EvaluatedPoints& scanned) {
  Numbers masses;
  for (std::size_t i = 0; i < scanned.size(); ++i) {
    const double width =
        scanned[std::min(i + 1, scanned.size() - 1)].x - scanned[i - (i > 0 ? 1 : 0)].x;
    masses.push_back(std::isfinite(scanned[i].y) ? scanned[i].y + std::log(width) : -kInfinity);
  }
  return masses;
}

// Keeps the points from the first with mass to the last, and one more on each side. An infinite
// value outside them is taken for an overflow far in a tail, and not for a pole.
EvaluatedPoints trimmed(const EvaluatedPoints& scanned) {
  const Numbers masses = log_masses(scanned);
  const double threshold = *std::max_element(masses.begin(), masses.end()) + kLogNegligible;
  if (threshold == -kInfinity) return {};
  const auto matters = [&](double mass) { return mass >= threshold; };
  const auto first = std::find_if(masses.begin(), masses.end(), matters) - masses.begin();
  const auto after = std::find_if(masses.rbegin(), masses.rend(), matters) - masses.rbegin();
  return {scanned.begin() + std::max<std::ptrdiff_t>(first - 1, 0),
          scanned.end() - std::max<std::ptrdiff_t>(after - 1, 0)};
}

Numbers find_undefined(const EvaluatedPoints& scanned, const EvaluatedPoints& kept) {
  for (std::size_t i = 1; i < scanned.size(); ++i) {
    if (!std::isnan(scanned[i - 1].y) || !std::isnan(scanned[i].y)) continue;
    if (scanned[i].x >= kept.front().x && scanned[i - 1].x <= kept.back().x) return {scanned[i].x};
  }
  return {};
}

// Finds a point near the unbounded end of the grid that still has this fraction of the top mass.
std::optional<double> mass_beyond(const Spec& spec, const EvaluatedPoints& kept, int reach,
                                  double log_fraction) {
  const Numbers masses = log_masses(kept);
  const double threshold = *std::max_element(masses.begin(), masses.end()) + log_fraction;
  const double far = std::ldexp(1, reach - 4);
  const double origin = std::clamp(0.0, spec.lower[0], spec.upper[0]);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const double x = kept[i].x;
    const bool is_open = std::isinf(x < origin ? spec.lower[0] : spec.upper[0]);
    if (is_open && std::fabs(x - origin) > far && masses[i] >= threshold) return x;
  }
  return std::nullopt;
}

// R's discrete d-functions are positive within 1e-7 of each whole number. Without this check, one
// would pass for a density with a single narrow peak.
void check_not_discrete(const Spec& spec, const BatchFunction& log_density,
                        const EvaluatedPoints& kept) {
  const double top = std::max_element(kept.begin(), kept.end(), is_lower)->x;
  if (std::fabs(top - std::round(top)) > 1e-6) return;
  for (const double whole : {std::round(top) - 1, std::round(top) + 1}) {
    const EvaluatedPoints near = evaluate_sorted(log_density, {whole - 0.25, whole, whole + 0.25});
    const auto has_mass = [](const EvaluatedPoint& point) { return ordered_y(point) > -kInfinity; };
    if (near.size() < 3 || has_mass(near[0]) || !has_mass(near[1]) || has_mass(near[2])) continue;
    throw failure_at(
        "bad_density", {whole},
        "`" + spec.density.label +
            "` is positive at {} but not around it, so it is not a density.\n"
            "For a discrete distribution, give its `cdf` or use `mc_dist(\"table\")`.");
  }
}

Failure nothing_found(const Spec& spec, const EvaluatedPoints& scanned) {
  const std::string name = "`" + spec.density.label + "`";
  const EvaluatedPoint top = *std::max_element(scanned.begin(), scanned.end(), is_lower);
  if (top.y == kInfinity) return infinite_density(spec, {top.x});
  return {"no_mass",
          name + " gives no mass to any of " + std::to_string(scanned.size()) + " points from " +
              describe(spec.lower[0]) + " to " + describe(spec.upper[0]) +
              ".\nGive `lower` and `upper` close to where its mass is, or give its log."};
}

}  // namespace

Failure infinite_density(const Spec& spec, const Numbers& point) {
  const std::string hint = spec.is_density_log ? "" : "\nIf it overflows, give its log.";
  return failure_at("bad_density", point, "`" + spec.density.label + "` is infinite at {}." + hint);
}

Numbers grid_points(double lower, double upper, int fineness, int reach) {
  // An irregular offset keeps the points off the zeros of a density with a whole period.
  constexpr double kOffset = 0.381966;
  Numbers distances = {0};
  for (int octave = -reach; octave < reach; ++octave) {
    const bool is_moderate = octave >= kNearestModerate && octave < kFarthestModerate;
    const int steps = is_moderate ? fineness : 1 + fineness / 32;
    for (int k = 0; k < steps; ++k) distances.push_back(std::exp2(octave + (k + kOffset) / steps));
  }
  Numbers points;
  const auto add_sorted = [&](auto point, std::size_t count) {
    const auto before = static_cast<std::ptrdiff_t>(points.size());
    for (std::size_t k = 0; k < count; ++k) {
      const double x = point(k);
      if (std::isfinite(x) && lower <= x && x <= upper) points.push_back(x);
    }
    std::inplace_merge(points.begin(), points.begin() + before, points.end());
  };
  const std::size_t size = distances.size();
  for (const double anchor : {0.0, lower})
    add_sorted([&](std::size_t k) { return anchor + distances[k]; }, size);
  for (const double anchor : {0.0, upper})
    add_sorted([&](std::size_t k) { return anchor - distances[size - 1 - k]; }, size);
  const int between = 32 * fineness;
  add_sorted(
      [&](std::size_t k) {
        return lower + (upper - lower) * (static_cast<double>(k) + kOffset) / between;
      },
      between);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

EvaluatedPoints evaluate_sorted(const BatchFunction& function, Numbers points) {
  if (!std::is_sorted(points.begin(), points.end())) std::stable_sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  Numbers values(points.size());
  function(points.data(), points.size(), values.data());
  EvaluatedPoints scanned(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) scanned[i] = {points[i], values[i]};
  return scanned;
}

EvaluatedPoints refine_peaks(const BatchFunction& function, const EvaluatedPoints& scanned,
                             std::size_t max_peaks) {
  std::vector<std::array<EvaluatedPoint, 3>> peaks;
  for (std::size_t i = 0; i < scanned.size(); ++i) {
    const EvaluatedPoint& here = scanned[i];
    const EvaluatedPoint& left = scanned[i - (i > 0 ? 1 : 0)];
    const EvaluatedPoint& right = scanned[std::min(i + 1, scanned.size() - 1)];
    if (std::isfinite(here.y) && (i == 0 || is_lower(left, here)) && !is_lower(here, right)) {
      peaks.push_back({left, here, right});
    }
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [](const auto& a, const auto& b) { return is_lower(b[1], a[1]); });
  peaks.resize(std::min(peaks.size(), max_peaks));
  EvaluatedPoints maxima;
  for (const auto& [left, top, right] : peaks)
    maxima.push_back(refine_peak(function, left, top, right));
  return maxima;
}

GridScan scan_density(const Spec& spec, const BatchFunction& log_density, int fineness) {
  const double lower = spec.lower.at(0);
  const double upper = spec.upper.at(0);
  Numbers hints(spec.numbers.begin() + 1, spec.numbers.end());
  EvaluatedPoints all;
  const auto scan = [&](int how_fine, int reach) {
    Numbers points = grid_points(lower, upper, how_fine, reach);
    points.insert(points.end(), hints.begin(), hints.end());
    all = evaluate_sorted(log_density, points);
    for (const EvaluatedPoint& peak : refine_peaks(log_density, all, kMaxPeaks)) {
      const auto place = std::lower_bound(all.begin(), all.end(), peak, is_before);
      if (place->x != peak.x) all.insert(place, peak);
      hints.push_back(peak.x);
    }
    return trimmed(all);
  };

  EvaluatedPoints kept = scan(fineness, kUsualReach);
  if (kept.empty() && scan(kLastResortFineness, kFullReach).empty()) throw nothing_found(spec, all);
  if (kept.empty() || mass_beyond(spec, kept, kUsualReach, -32)) kept = scan(fineness, kFullReach);
  if (const std::optional<double> far = mass_beyond(spec, kept, kFullReach, -26)) {
    throw failure_at(
        "improper_target", {*far},
        "`" + spec.density.label +
            "` still has mass at {}, so it seems to have no finite integral.\n" +
            (spec.is_density_log ? "Is it a plain density where its log belongs, or does"
                                 : "Does") +
            " it need `lower` and `upper`?");
  }
  check_not_discrete(spec, log_density, kept);
  return {kept, find_undefined(all, kept)};
}

}  // namespace buffon::draw
