#include "draw/hull.h"

#include <algorithm>

#include "math/numbers.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kMaxPoints = 64;

// A chord much shorter than its neighbour would carry its rounding errors far.
constexpr double kMinShareOfGap = 1e-3;

}  // namespace

void check_concave(const Sighting& left, const Sighting& middle, const Sighting& right) {
  const double share = (middle.x - left.x) / (right.x - left.x);
  const double chord = left.y + share * (right.y - left.y);
  const double rounding = 1e-6 + 1e-13 * std::max(std::fabs(left.y), std::fabs(right.y));
  const bool is_at_edge = !(left.y > -kInfinity && right.y > -kInfinity);
  if (is_at_edge || middle.y >= chord - rounding) return;
  throw Failure("not_log_concave",
                "`target` is not log-concave: at " + describe(Numbers{middle.x}) + " its log is " +
                    describe(middle.y) + ", below the chord from " + describe(left.x) + " to " +
                    describe(right.x) + ".\n`draw_inverse()` takes any density.",
                {middle.x});
}

Hull::Line Hull::Line::through(const Sighting& anchor, const Sighting& other) {
  return {anchor, (other.y - anchor.y) / (other.x - anchor.x)};
}

Hull::Hull(Sightings points, double lower, double upper)
    : points_(std::move(points)), lower_(lower), upper_(upper) {
  for (std::size_t i = 2; i < points_.size(); ++i)
    check_concave(points_[i - 2], points_[i - 1], points_[i]);
  rebuild();
}

// Between two points the envelope is the lower of the chords on either side, extended.
void Hull::rebuild() {
  segments_.clear();
  const Line no_squeeze{{0, -kInfinity}, 0};
  const Sightings& p = points_;
  const std::size_t last = p.size() - 1;
  add_segment(lower_, p[0].x, Line::through(p[0], p[1]), no_squeeze);
  for (std::size_t i = 0; i < last; ++i) {
    const Line chord = Line::through(p[i], p[i + 1]);
    const Line from_left = i > 0 ? Line::through(p[i], p[i - 1]) : chord;
    const Line from_right = i + 1 < last ? Line::through(p[i + 1], p[i + 2]) : chord;
    // Either line alone is an envelope, so a crossing that rounding has moved does no harm.
    double share = (chord.slope - from_right.slope) / (from_left.slope - from_right.slope);
    if (i == 0 || i + 1 == last || !(share > 0 && share < 1))
      share = i == 0 || (i + 1 < last && !(share >= 1)) ? 0 : 1;
    const double crossing = share == 1 ? p[i + 1].x : p[i].x + share * (p[i + 1].x - p[i].x);
    add_segment(p[i].x, crossing, from_left, chord);
    add_segment(crossing, p[i + 1].x, from_right, chord);
  }
  add_segment(p[last].x, upper_, Line::through(p[last], p[last - 1]), no_squeeze);

  double log_top = -kInfinity;
  for (const Segment& segment : segments_)
    log_top = std::max(log_top, segment.envelope.at(segment.peak));
  running_areas_.clear();
  double total = 0;
  for (const Segment& segment : segments_) {
    const double width =
        std::fabs(segment.fall == 0 ? segment.extent : segment.fall / segment.envelope.slope);
    running_areas_.push_back(total +=
                             std::exp(segment.envelope.at(segment.peak) - log_top) * width);
  }
  if (!std::isfinite(total)) {
    throw Failure("improper_target",
                  "`target` does not fall away beyond " + describe(Numbers{p[last].x}) +
                      " or before " + describe(Numbers{p[0].x}) + ".",
                  {p[last].x});
  }
}

void Hull::add_segment(double left, double right, const Line& envelope, const Line& squeeze) {
  if (!(left < right)) return;
  const bool rises = envelope.slope > 0;
  const double extent = rises ? left - right : right - left;
  const double change = envelope.slope * extent;
  segments_.push_back(
      {rises ? right : left, extent, change > -1e-15 ? 0 : std::expm1(change), envelope, squeeze});
}

Hull::Proposal Hull::propose(Stream& stream) const {
  const double area = stream.uniform() * running_areas_.back();
  const Segment& segment =
      segments_[std::lower_bound(running_areas_.begin(), running_areas_.end(), area) -
                running_areas_.begin()];
  const double u = stream.uniform();
  const double offset = segment.fall == 0 ? u * segment.extent
                                          : std::log1p(u * segment.fall) / segment.envelope.slope;
  const double x = std::clamp(segment.peak + offset, lower_, upper_);
  return {x, segment.envelope.at(x), segment.squeeze.at(x)};
}

double Hull::log_envelope(double x) const {
  for (const Segment& segment : segments_) {
    if (x <= segment.peak + std::max(segment.extent, 0.0)) return segment.envelope.at(x);
  }
  return -kInfinity;
}

std::optional<double> Hull::learn(const Sighting& sighting) {
  const auto is_before = [](const Sighting& point, double x) { return point.x < x; };
  const std::size_t k =
      std::lower_bound(points_.begin(), points_.end(), sighting.x, is_before) - points_.begin();
  const std::size_t size = points_.size();
  const bool is_inside = k > 0 && k < size;
  const bool is_known = k < size && points_[k].x == sighting.x;
  if (is_inside && !is_known) check_concave(points_[k - 1], sighting, points_[k]);
  if (!is_known && !(sighting.y > -kInfinity)) {
    (k == 0 ? lower_ : upper_) = sighting.x;
    rebuild();
    return std::nullopt;
  }
  if (k >= 2) check_concave(points_[k - 2], points_[k - 1], sighting);
  if (k + 1 < size && !is_known) check_concave(sighting, points_[k], points_[k + 1]);
  if (size >= kMaxPoints) return std::nullopt;

  const std::size_t gap = std::clamp<std::size_t>(k, 1, size - 1);
  const double left = points_[gap - 1].x;
  const double right = points_[gap].x;
  if (std::min(std::fabs(sighting.x - left), std::fabs(sighting.x - right)) <=
      kMinShareOfGap * (right - left)) {
    return left / 2 + right / 2;
  }
  points_.insert(points_.begin() + static_cast<std::ptrdiff_t>(k), sighting);
  rebuild();
  return std::nullopt;
}

}  // namespace buffon::draw
