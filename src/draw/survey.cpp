#include "draw/survey.h"

#include <algorithm>
#include <array>

#include "draw/doubles.h"
#include "parallel/failure.h"

namespace buffon::draw {
namespace {

constexpr int kNearestEveryday = -10;
constexpr int kFarthestEveryday = 20;
constexpr int kUsualReach = 40;
constexpr int kFullReach = 500;  // the square of such a distance does not overflow
constexpr int kLastResortFineness = 4096;
constexpr std::size_t kPeaksClimbed = 32;
constexpr double kLogNegligible = -80;

bool is_before(const Sighting& a, const Sighting& b) { return a.x < b.x; }

// Narrows three points, of which the middle one is highest, to a quarter at a time.
Sighting climb(const BatchFunction& function, Sighting left, Sighting top, Sighting right) {
  constexpr int kMaxRounds = 40;
  for (int round = 0; round < kMaxRounds && top.y < kInfinity; ++round) {
    if (top.y - std::min(height(left), height(right)) < 1e-10) break;
    Numbers points;
    for (const double share : {0.25, 0.5, 0.75}) {
      for (const double end : {left.x, right.x}) {
        const double x = top.x + share * (end - top.x);
        if (x != top.x && x != end) points.push_back(x);
      }
    }
    if (points.empty()) break;
    Sightings seen = sight(function, points);
    const Sighting best = *std::max_element(seen.begin(), seen.end(), is_lower);
    seen.push_back(top);
    if (is_lower(top, best)) top = best;
    for (const Sighting& other : seen) {
      if (left.x < other.x && other.x < top.x) left = other;
      if (top.x < other.x && other.x < right.x) right = other;
    }
  }
  return top;
}

// The log of a rough mass near each sighting.
Numbers log_masses(const Sightings& sightings) {
  Numbers masses;
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    const double width =
        sightings[std::min(i + 1, sightings.size() - 1)].x - sightings[i - (i > 0 ? 1 : 0)].x;
    masses.push_back(std::isfinite(sightings[i].y) ? sightings[i].y + std::log(width) : -kInfinity);
  }
  return masses;
}

// The sightings from the first with mass to the last, and one more on each side. An infinite value
// outside them is an overflow far in a tail, not a pole.
Sightings trimmed(const Sightings& sightings) {
  const Numbers masses = log_masses(sightings);
  const double least = *std::max_element(masses.begin(), masses.end()) + kLogNegligible;
  if (least == -kInfinity) return {};
  const auto matters = [&](double mass) { return mass >= least; };
  const auto first = std::find_if(masses.begin(), masses.end(), matters) - masses.begin();
  const auto after = std::find_if(masses.rbegin(), masses.rend(), matters) - masses.rbegin();
  return {sightings.begin() + std::max<std::ptrdiff_t>(first - 1, 0),
          sightings.end() - std::max<std::ptrdiff_t>(after - 1, 0)};
}

std::optional<double> undefined_stretch(const Sightings& sightings, const Sightings& kept) {
  for (std::size_t i = 1; i < sightings.size(); ++i) {
    if (!std::isnan(sightings[i - 1].y) || !std::isnan(sightings[i].y)) continue;
    if (sightings[i].x >= kept.front().x && sightings[i - 1].x <= kept.back().x)
      return sightings[i].x;
  }
  return std::nullopt;
}

// The outermost sighting that has a share of the mass, if it lies beyond 2^reach toward an open
// end.
std::optional<double> mass_beyond(const Spec& spec, const Sightings& kept, int reach,
                                  double log_share) {
  const Numbers masses = log_masses(kept);
  const double least = *std::max_element(masses.begin(), masses.end()) + log_share;
  const double far = std::ldexp(1, reach - 4);
  const double origin = std::clamp(0.0, spec.lower[0], spec.upper[0]);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const double x = kept[i].x;
    const bool is_open = std::isinf(x < origin ? spec.lower[0] : spec.upper[0]);
    if (is_open && std::fabs(x - origin) > far && masses[i] >= least) return x;
  }
  return std::nullopt;
}

// R's probability functions are positive within 1e-7 of each whole number, so that they would pass
// for a density with one narrow peak.
void check_not_discrete(const Spec& spec, const BatchFunction& log_density, const Sightings& kept) {
  const double top = std::max_element(kept.begin(), kept.end(), is_lower)->x;
  if (std::fabs(top - std::round(top)) > 1e-6) return;
  for (const double whole : {std::round(top) - 1, std::round(top) + 1}) {
    const Sightings near = sight(log_density, {whole - 0.25, whole, whole + 0.25});
    const auto has_mass = [](const Sighting& sighting) { return height(sighting) > -kInfinity; };
    if (near.size() < 3 || has_mass(near[0]) || !has_mass(near[1]) || has_mass(near[2])) continue;
    throw Failure("bad_density",
                  "`" + spec.density.label + "` is positive at " + describe(Numbers{whole}) +
                      " but not around it, so it is no density.\nFor a discrete law, give its "
                      "distribution function or use `mc_dist(\"table\")`.",
                  {whole});
  }
}

Failure nothing_found(const Spec& spec, const Sightings& sightings) {
  const std::string name = "`" + spec.density.label + "`";
  const Sighting top = *std::max_element(sightings.begin(), sightings.end(), is_lower);
  if (top.y == kInfinity) return infinite_density(spec, {top.x});
  return {"no_mass",
          name + " gives no mass to any of " + std::to_string(sightings.size()) + " points from " +
              describe(spec.lower[0]) + " to " + describe(spec.upper[0]) +
              ".\nGive `lower` and `upper` close to where its mass is, or give its log."};
}

}  // namespace

Failure infinite_density(const Spec& spec, const Numbers& point) {
  return {"bad_density",
          "`" + spec.density.label + "` is infinite at " + describe(point) + "." +
              (spec.is_density_log ? "" : "\nIf it overflows, give its log."),
          point};
}

Numbers survey_points(double lower, double upper, int fineness, int reach) {
  // The odd offset keeps the points off the zeros of a density with a whole period.
  constexpr double kOffset = 0.381966;
  Numbers distances = {0};
  for (int octave = -reach; octave < reach; ++octave) {
    const bool is_everyday = octave >= kNearestEveryday && octave < kFarthestEveryday;
    const int steps = is_everyday ? fineness : 1 + fineness / 32;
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

Sightings sight(const BatchFunction& function, Numbers points) {
  if (!std::is_sorted(points.begin(), points.end())) std::stable_sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  Numbers values(points.size());
  function(points.data(), points.size(), values.data());
  Sightings sightings(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) sightings[i] = {points[i], values[i]};
  return sightings;
}

Sightings climb_peaks(const BatchFunction& function, const Sightings& sightings, std::size_t most) {
  std::vector<std::array<Sighting, 3>> peaks;
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    const Sighting& here = sightings[i];
    const Sighting& left = sightings[i - (i > 0 ? 1 : 0)];
    const Sighting& right = sightings[std::min(i + 1, sightings.size() - 1)];
    if (std::isfinite(here.y) && (i == 0 || is_lower(left, here)) && !is_lower(here, right)) {
      peaks.push_back({left, here, right});
    }
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [](const auto& a, const auto& b) { return is_lower(b[1], a[1]); });
  peaks.resize(std::min(peaks.size(), most));
  Sightings summits;
  for (const auto& [left, top, right] : peaks) summits.push_back(climb(function, left, top, right));
  return summits;
}

Survey survey_density(const Spec& spec, const BatchFunction& log_density, int fineness) {
  const double lower = spec.lower.at(0);
  const double upper = spec.upper.at(0);
  Numbers hints(spec.numbers.begin() + 1, spec.numbers.end());
  Sightings all;
  const auto look = [&](int how_fine, int reach) {
    Numbers points = survey_points(lower, upper, how_fine, reach);
    points.insert(points.end(), hints.begin(), hints.end());
    all = sight(log_density, points);
    for (const Sighting& summit : climb_peaks(log_density, all, kPeaksClimbed)) {
      const auto place = std::lower_bound(all.begin(), all.end(), summit, is_before);
      if (place->x != summit.x) all.insert(place, summit);
      hints.push_back(summit.x);
    }
    return trimmed(all);
  };

  Sightings kept = look(fineness, kUsualReach);
  if (kept.empty() && look(kLastResortFineness, kFullReach).empty()) throw nothing_found(spec, all);
  if (kept.empty() || mass_beyond(spec, kept, kUsualReach, -32)) kept = look(fineness, kFullReach);
  if (const std::optional<double> far = mass_beyond(spec, kept, kFullReach, -26)) {
    throw Failure("improper_target",
                  "`" + spec.density.label + "` still has mass at " + describe(Numbers{*far}) +
                      ", so it seems to have no finite integral.\n" +
                      (spec.is_density_log ? "Is it a plain density where its log belongs, or does"
                                           : "Does") +
                      " it need `lower` and `upper`?",
                  {*far});
  }
  check_not_discrete(spec, log_density, kept);
  return {kept, undefined_stretch(all, kept)};
}

}  // namespace buffon::draw
