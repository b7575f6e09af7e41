#include "draw/hull.h"

#include <algorithm>

namespace buffon::draw {
namespace {

constexpr std::size_t kMaxPoints = 64;

// Extending a chord that is much shorter than its neighbour would magnify its rounding errors.
constexpr double kMinFractionOfGap = 1e-3;

}  // namespace

void check_concave(const EvaluatedPoint& left, const EvaluatedPoint& middle,
                   const EvaluatedPoint& right) {
  const double fraction = (middle.x - left.x) / (right.x - left.x);
  const double chord = left.y + fraction * (right.y - left.y);
  const double rounding = 1e-6 + 1e-13 * std::max(std::fabs(left.y), std::fabs(right.y));
  const bool is_at_edge = !(left.y > -kInfinity && right.y > -kInfinity);
  if (is_at_edge || middle.y >= chord - rounding) return;
  throw failure_at("not_log_concave", {middle.x},
                   "`target` is not log-concave: at {} its log is " + describe(middle.y) +
                       ", below the chord from " + describe(left.x) + " to " + describe(right.x) +
                       ".\n`draw_inverse()` takes any density.");
}

Hull::Line Hull::Line::through(const EvaluatedPoint& anchor, const EvaluatedPoint& other) {
  return {anchor, (other.y - anchor.y) / (other.x - anchor.x)};
}

Hull::Hull(EvaluatedPoints points, double lower, double upper)
    : points_(std::move(points)), lower_(lower), upper_(upper) {
  for (std::size_t i = 2; i < points_.size(); ++i)
    check_concave(points_[i - 2], points_[i - 1], points_[i]);
  rebuild();
}

// Between two points the envelope is the lower of the chords on either side, extended.
void Hull::rebuild() {
  segments_.clear();
  const Line no_squeeze{{0, -kInfinity}, 0};
  const EvaluatedPoints& p = points_;
  const std::size_t last = p.size() - 1;
  add_segment(lower_, p[0].x, Line::through(p[0], p[1]), no_squeeze);
  for (std::size_t i = 0; i < last; ++i) {
    const Line chord = Line::through(p[i], p[i + 1]);
    const Line from_left = i > 0 ? Line::through(p[i], p[i - 1]) : chord;
    const Line from_right = i + 1 < last ? Line::through(p[i + 1], p[i + 2]) : chord;
    // Either line alone is an envelope, so a crossing that rounding has moved does no harm.
    double fraction = (chord.slope - from_right.slope) / (from_left.slope - from_right.slope);
    if (i == 0 || i + 1 == last || !(fraction > 0 && fraction < 1))
      fraction = i == 0 || (i + 1 < last && !(fraction >= 1)) ? 0 : 1;
    const double crossing = fraction == 1 ? p[i + 1].x : p[i].x + fraction * (p[i + 1].x - p[i].x);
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
    throw failure_at(
        "improper_target", {p[last].x},
        "`target` does not fall away beyond {} or before " + describe(Numbers{p[0].x}) + ".");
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

std::optional<double> Hull::add_point(const EvaluatedPoint& point) {
  const auto is_before = [](const EvaluatedPoint& point, double x) { return point.x < x; };
  const std::size_t k =
      std::lower_bound(points_.begin(), points_.end(), point.x, is_before) - points_.begin();
  const std::size_t size = points_.size();
  const bool is_inside = k > 0 && k < size;
  const bool is_known = k < size && points_[k].x == point.x;
  if (is_inside && !is_known) check_concave(points_[k - 1], point, points_[k]);
  if (!is_known && !(point.y > -kInfinity)) {
    (k == 0 ? lower_ : upper_) = point.x;
    rebuild();
    return std::nullopt;
  }
  if (k >= 2) check_concave(points_[k - 2], points_[k - 1], point);
  if (k + 1 < size && !is_known) check_concave(point, points_[k], points_[k + 1]);
  if (size >= kMaxPoints) return std::nullopt;

  const std::size_t gap = std::clamp<std::size_t>(k, 1, size - 1);
  const double left = points_[gap - 1].x;
  const double right = points_[gap].x;
  if (std::min(std::fabs(point.x - left), std::fabs(point.x - right)) <=
      kMinFractionOfGap * (right - left)) {
    return left / 2 + right / 2;
  }
  points_.insert(points_.begin() + static_cast<std::ptrdiff_t>(k), point);
  rebuild();
  return std::nullopt;
}

}  // namespace buffon::draw
