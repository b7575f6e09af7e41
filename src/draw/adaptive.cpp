// Adaptive rejection sampling: Gilks and Wild (1992).
#include <algorithm>

#include "draw/custom.h"
#include "draw/doubles.h"
#include "draw/hull.h"
#include "draw/rejection.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kDrawsFromOneHull = 32768;
constexpr std::size_t kTracedProposals = 500;
constexpr int kOutlinePoints = 200;
constexpr int kHullScanFineness = 4;
constexpr int kMaxRejectionsInARow = 10000;

class AdaptiveSampler {
 public:
  AdaptiveSampler(const Spec& target, Worker& worker)
      : target_(target),
        worker_(worker),
        log_density_(custom_log_density(target, worker)),
        first_hull_(first_hull()) {}

  RejectionRun fill(const Key& key, const Block& block, std::size_t /*n*/, double* out) {
    Stream stream(key, block.index);
    Hull hull = first_hull_;
    RejectionRun run;
    for (std::size_t i = 0; i < block.size; ++i) {
      out[block.start + i] = draw(hull, stream, run, block.index == 0);
    }
    if (block.index == 0) outline(run.trace);
    run.first_undefined = undefined_at_;
    return run;
  }

 private:
  EvaluatedPoint at(double x) const {
    worker_.check();
    double y = 0;
    log_density_(&x, 1, &y);
    if (y == kInfinity) throw infinite_density(target_, {x});
    return {x, y};
  }

  // A hull near one mode would never propose another, so the whole line is checked first.
  Hull first_hull() {
    const GridScan scan = scan_density(target_, log_density_, kHullScanFineness);
    undefined_at_ = scan.undefined_at;
    const EvaluatedPoints& seen = scan.points;
    EvaluatedPoint mode{0, -kInfinity};
    for (const EvaluatedPoint& point : seen) {
      if (point.y == kInfinity) throw infinite_density(target_, {point.x});
      if (point.y > mode.y) mode = point;
    }
    // The outermost points may have lost digits to underflow, so they are skipped. The others are
    // checked from the highest down, so that an error names a point that matters.
    Indices inner;
    for (std::size_t i = 2; i + 2 < seen.size(); ++i) inner.push_back(i);
    const auto is_higher = [&](std::size_t a, std::size_t b) { return is_lower(seen[b], seen[a]); };
    std::stable_sort(inner.begin(), inner.end(), is_higher);
    for (const std::size_t i : inner) {
      if (!(seen[i].y > -kInfinity)) check_concave(seen[1], seen[i], seen[seen.size() - 2]);
      check_concave(seen[i - 1], seen[i], seen[i + 1]);
    }

    double lower = target_.lower[0];
    double upper = target_.upper[0];
    EvaluatedPoints points = {mode};
    for (double* end : {&lower, &upper}) {
      const std::optional<EvaluatedPoint> flank = find_flank(mode, *end);
      if (flank) points.insert(points.end(), {*flank, at(mode.x / 2 + flank->x / 2)});
    }
    std::sort(points.begin(), points.end(), [](const auto& a, const auto& b) { return a.x < b.x; });
    const auto coincide = [](const auto& a, const auto& b) { return a.x == b.x; };
    points.erase(std::unique(points.begin(), points.end(), coincide), points.end());
    if (points.size() < 3) throw too_narrow(mode.x);
    drop_short_chords(points);
    return {points, lower, upper};
  }

  // If the mode is very near an end of the support, the chords on that side are too short to trust.
  static void drop_short_chords(EvaluatedPoints& points) {
    if (points.size() < 5) return;
    const double before = points[2].x - points[0].x;
    const double after = points[4].x - points[2].x;
    if (before < 1e-3 * after) points.erase(points.begin(), points.begin() + 2);
    if (after < 1e-3 * before) points.resize(3);
  }

  // Finds a point toward `end` where the log density has fallen by 1 to 4, or else the last point
  // with mass. If it meets a point without mass, it moves `end` there.
  std::optional<EvaluatedPoint> find_flank(const EvaluatedPoint& mode, double& end) const {
    const double direction = end > mode.x ? 1 : -1;
    std::optional<EvaluatedPoint> flank;
    double near = 0;
    double far = std::fabs(end - mode.x);
    for (double distance = std::min(1.0, far / 2); distance > near && distance < far;) {
      const EvaluatedPoint here = at(mode.x + direction * distance);
      const double fall = mode.y - here.y;
      if (!(fall < kInfinity)) end = here.x;
      if (fall < kInfinity && here.x != mode.x && (fall <= 4 || std::isinf(end))) flank = here;
      if (fall >= 1 && fall <= 4) break;
      (fall < 1 ? near : far) = distance;
      if (far < 1.01 * near) break;
      distance = std::isinf(far) ? 16 * near
                 : near == 0     ? far / 16
                                 : std::sqrt(near) * std::sqrt(far);
    }
    return flank;
  }

  static Failure too_narrow(double x) {
    return failure_at("low_acceptance", {x},
                      "`target` is too narrow at {} for doubles to resolve.\nShift or rescale it.");
  }

  double draw(Hull& hull, Stream& stream, RejectionRun& run, bool is_traced) const {
    for (int rejections = 0;; ++rejections) {
      const Hull::Proposal proposal = hull.propose(stream);
      const double log_height = proposal.log_envelope - stream.exponential();
      ++run.proposals;
      if (is_traced && run.trace.used < kTracedProposals) {
        run.trace.points.push_back(proposal.x);
        run.trace.log_height.push_back(log_height);
        ++run.trace.used;
      }
      if (log_height < proposal.log_squeeze) return proposal.x;
      const EvaluatedPoint point = at(proposal.x);
      if (const std::optional<double> instead = hull.add_point(point)) hull.add_point(at(*instead));
      if (log_height < point.y) return proposal.x;
      if (rejections == kMaxRejectionsInARow) throw too_narrow(proposal.x);
    }
  }

  void outline(Trace& trace) const {
    Stream stream(Key{}, 0);
    for (int k = 0; k < kOutlinePoints; ++k) trace.points.push_back(first_hull_.propose(stream).x);
    for (const double x : trace.points) trace.log_envelope.push_back(first_hull_.log_envelope(x));
    trace.log_height.resize(trace.points.size(), kNaN);
    trace.log_target.resize(trace.points.size());
    log_density_(trace.points.data(), trace.points.size(), trace.log_target.data());
  }

  const Spec& target_;
  Worker& worker_;
  BatchFunction log_density_;
  Numbers undefined_at_;
  Hull first_hull_;
};

}  // namespace

RejectionRun draw_by_adaptive_rejection(const Spec& target, const Key& key, Runner& runner,
                                        std::size_t n, double* out) {
  return run_rejection<AdaptiveSampler>(key, runner, n, kDrawsFromOneHull, out, target);
}

}  // namespace buffon::draw
