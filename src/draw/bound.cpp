#include "draw/bound.h"

#include <algorithm>

#include "draw/grid-scan.h"

namespace buffon::draw {
namespace {

constexpr std::size_t kPilotSize = 1024;
constexpr std::uint64_t kSearchBlock = std::uint64_t{1} << 48;  // no sample has so many blocks
constexpr std::size_t kMaxRatioPeaks = 8;
constexpr std::size_t kStarts = 6;
constexpr int kFineness = 16;

// The search stays where each log density is within this distance of its value in the bulk. Further
// out the logs are so large that their difference is rounding noise.
constexpr double kTargetDepth = 100;
constexpr double kProposalDepth = 1000;

struct Found {
  Numbers point;
  double log_ratio = -kInfinity;
  double log_target = -kInfinity;
};

class Search {
 public:
  Search(const Spec& target, const Spec& proposal, const SearchAids& aids, const Key& key,
         Worker& worker)
      : proposal_(proposal),
        aids_(aids),
        ratio_(target, proposal, worker),
        source_(key, kSearchBlock) {}

  BoundSearch run() {
    for (std::size_t tried = 0; ranked_.empty() && tried < aids_.max_proposals;
         tried += kPilotSize) {
      ratio_.propose(source_, kPilotSize, pilot_);
      for (std::size_t i = 0; i < kPilotSize; ++i) {
        if (pilot_.log_ratio(i) > -kInfinity) ranked_.push_back(i);
      }
    }
    min_log_proposal_ =
        *std::min_element(pilot_.log_proposal.begin(), pilot_.log_proposal.end()) - kProposalDepth;
    for (std::size_t j = 0; j < dimension(); ++j) spread_.push_back(quartile_range(j));
    if (ranked_.empty())
      return {-kInfinity, pilot_.point(0), false, min_log_proposal_, pilot_.point(0),
              kNaN,       spread_};

    const double low = low_log_target();
    std::partial_sort(
        ranked_.begin(),
        ranked_.begin() + static_cast<std::ptrdiff_t>(std::min(kStarts, ranked_.size())),
        ranked_.end(), [&](auto a, auto b) { return pilot_.log_ratio(a) > pilot_.log_ratio(b); });
    const Found best = search_above(low - kTargetDepth);
    const double halfway = low - kTargetDepth / 2;
    const bool is_unbounded =
        best.log_target < halfway && best.log_ratio > search_above(halfway).log_ratio + 0.1;
    return {best.log_ratio,           best.point, is_unbounded, min_log_proposal_,
            pilot_.point(ranked_[0]), low,        spread_};
  }

 private:
  std::size_t dimension() const { return proposal_.dimension(); }
  const double* pilot_column(std::size_t j) const { return &pilot_.points[j * kPilotSize]; }

  double quartile_range(std::size_t j) const {
    Numbers few(pilot_column(j), pilot_column(j) + 64);
    std::sort(few.begin(), few.end());
    return few[47] - few[16];
  }

  // The lowest log target among the proposals with a high ratio. Unlike the highest, it is not
  // affected by a pole.
  double low_log_target() const {
    double top = -kInfinity;
    for (const std::size_t i : ranked_) top = std::max(top, pilot_.log_ratio(i));
    double low = kInfinity;
    for (const std::size_t i : ranked_) {
      if (pilot_.log_ratio(i) >= top - 3) low = std::min(low, pilot_.log_target[i]);
    }
    return low;
  }

  // Writes the log ratios, with -Inf outside the region of the search, and records the best.
  void score(Numbers points, double* log_ratios) {
    Batch batch{std::move(points), {}, {}};
    ratio_.evaluate(min_log_proposal_, batch);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const bool counts =
          batch.log_target[i] > min_log_target_ && std::isfinite(batch.log_ratio(i));
      log_ratios[i] = counts ? batch.log_ratio(i) : -kInfinity;
      if (log_ratios[i] > best_.log_ratio)
        best_ = {batch.point(i), log_ratios[i], batch.log_target[i]};
    }
  }

  double feasible(double x, std::size_t j) const {
    return std::clamp(aids_.is_whole[j] ? std::round(x) : x, proposal_.lower[j],
                      proposal_.upper[j]);
  }

  Found search_above(double min_log_target) {
    min_log_target_ = min_log_target;
    const std::size_t top = ranked_[0];
    best_ = {pilot_.point(top), pilot_.log_ratio(top), pilot_.log_target[top]};
    Numbers ignored(aids_.points.size() / dimension());
    if (!ignored.empty()) score(aids_.points, ignored.data());
    if (dimension() == 1) {
      search_line(0, kFineness);
      return best_;
    }
    random_search(best_.point, best_.log_ratio);
    for (std::size_t k = 1; k < std::min(kStarts, ranked_.size()); ++k) {
      random_search(pilot_.point(ranked_[k]), pilot_.log_ratio(ranked_[k]));
    }
    for (std::size_t j = 0; j < dimension(); ++j) search_line(j, 1);
    random_search(best_.point, best_.log_ratio);
    return best_;
  }

  // Searches along coordinate j through the best point.
  void search_line(std::size_t j, int fineness) {
    const Numbers through = best_.point;
    const auto along = [&](const double* x, std::size_t count, double* out) {
      Numbers points;
      for (const double coordinate : through) points.insert(points.end(), count, coordinate);
      for (std::size_t i = 0; i < count; ++i) points[j * count + i] = feasible(x[i], j);
      score(std::move(points), out);
    };
    Numbers x = grid_points(proposal_.lower[j], proposal_.upper[j], fineness);
    x.insert(x.end(), pilot_column(j), pilot_column(j) + std::ptrdiff_t{16} * fineness);
    x.push_back(through[j]);
    for (double& coordinate : x) coordinate = feasible(coordinate, j);
    x.erase(std::remove_if(x.begin(), x.end(), [](double c) { return std::isinf(c); }), x.end());
    refine_peaks(along, evaluate_sorted(along, x), kMaxRatioPeaks);
  }

  // A random search that needs no smoothness. Each step is a difference of two proposals, so it has
  // the proposal's shape and stays in its subspace. The steps shrink whenever none of them helps.
  void random_search(Numbers point, double log_ratio) {
    constexpr std::size_t kTrials = 32;
    const std::size_t max_rounds = 100 + 20 * dimension();
    const auto any_proposal = [&] { return source_.stream().bits() % kPilotSize; };
    Numbers trials(kTrials * dimension());
    Numbers scores(kTrials);
    double stride = 0.5;
    for (std::size_t round = 0; round < max_rounds && stride > 1e-6; ++round) {
      for (std::size_t i = 0; i < kTrials; ++i) {
        const std::size_t from = any_proposal();
        const std::size_t to = any_proposal();
        for (std::size_t j = 0; j < dimension(); ++j) {
          const double step = pilot_column(j)[to] - pilot_column(j)[from];
          trials[j * kTrials + i] =
              feasible(point[j] + (std::isfinite(step) ? stride * step : 0), j);
        }
      }
      score(trials, scores.data());
      const std::size_t top = std::max_element(scores.begin(), scores.end()) - scores.begin();
      const bool helps = scores[top] > log_ratio + 1e-9;
      stride *= helps ? 1.25 : 0.5;
      if (!helps) continue;
      log_ratio = scores[top];
      point = point_at(trials.data(), kTrials, dimension(), top);
    }
  }

  const Spec& proposal_;
  const SearchAids& aids_;
  Ratio ratio_;
  Source source_;
  Batch pilot_;
  Indices ranked_;  // the pilot's points where the target is positive, the best few first
  Numbers spread_;
  double min_log_proposal_ = 0;
  double min_log_target_ = 0;
  Found best_;
};

}  // namespace

BoundSearch find_bound(const Spec& target, const Spec& proposal, const SearchAids& aids,
                       const Key& key, Worker& worker) {
  return Search(target, proposal, aids, key, worker).run();
}

}  // namespace buffon::draw
