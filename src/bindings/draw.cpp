#include "bindings/draw.h"

#include <string>

#include "bindings/fields.h"
#include "draw/bound.h"
#include "draw/conditional.h"
#include "draw/grid-scan.h"
#include "draw/inverse-table.h"
#include "draw/rejection.h"

namespace draw = buffon::draw;

namespace {

using buffon::Runner;
using buffon::with_runner;
using buffon::with_worker;
using buffon::Worker;
using draw::Numbers;
using Rcpp::Named;

draw::NamedFunction as_named_function(SEXP function) {
  if (Rf_isNull(function)) return {};
  const Rcpp::Environment environment(function);
  return {buffon::as_user_function(environment), Rcpp::as<std::string>(environment.get("label"))};
}

Rcpp::List as_list(const Rcpp::NumericVector& sample, const draw::RejectionRun& run) {
  const draw::Trace& trace = run.trace;
  return Rcpp::List::create(
      Named("sample") = sample, Named("count") = run.proposals, Named("undefined") = run.undefined,
      Named("undefined_at") = run.first_undefined, Named("points") = trace.points,
      Named("log_target") = trace.log_target, Named("log_envelope") = trace.log_envelope,
      Named("log_height") = trace.log_height, Named("used") = static_cast<double>(trace.used));
}

}  // namespace

draw::Spec buffon::as_spec(const Rcpp::List& spec) {
  draw::Spec result{text(spec, "kind"),
                    text(spec, "method"),
                    numbers(spec, "numbers"),
                    numbers(spec, "lower"),
                    numbers(spec, "upper"),
                    flag(spec, "has_atoms"),
                    flag(spec, "is_lattice"),
                    {},
                    as_named_function(spec["random"]),
                    as_named_function(spec["density"]),
                    as_named_function(spec["quantile"]),
                    flag(spec, "is_density_log")};
  for (SEXP part : Rcpp::List(field(spec, "parts"))) result.parts.push_back(as_spec(part));
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_dist_draw(const Rcpp::List& spec, double n, const Rcpp::IntegerVector& key,
                                  int threads, SEXP progress) {
  return with_runner(threads, progress, [&](Runner& runner) {
    const draw::Spec dist = buffon::as_spec(spec);
    Rcpp::NumericVector sample = buffon::new_result(n, dist.dimension());
    draw_sample(dist, buffon::as_key(key), runner, static_cast<std::size_t>(n), sample.begin());
    return sample;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_dist_log_density(const Rcpp::List& spec, const Rcpp::NumericVector& points,
                                         int threads) {
  return with_runner(threads, R_NilValue, [&](Runner& runner) {
    const draw::Spec dist = buffon::as_spec(spec);
    const std::size_t n = points.size() / dist.dimension();
    Rcpp::NumericVector values = buffon::new_result(static_cast<double>(n));
    log_densities(dist, runner, points.begin(), n, values.begin());
    return values;
  });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_dist_quantile(const Rcpp::List& spec, std::vector<double> log_p,
                                      bool lower_tail) {
  return with_worker([&](Worker& worker) {
    const draw::Spec parsed = buffon::as_spec(spec);
    const auto dist = build_univariate(parsed, worker);
    for (double& x : log_p) {
      worker.check();
      x = dist->quantile(x, lower_tail ? buffon::Tail::kLower : buffon::Tail::kUpper);
    }
    return log_p;
  });
}

// `u` has a row for each point, and at least as many columns as the distribution needs uniforms.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_dist_from_uniforms(const Rcpp::List& spec, const Rcpp::NumericMatrix& u) {
  return with_worker([&](Worker& worker) {
    const draw::Spec parsed = buffon::as_spec(spec);
    const auto dist = build_distribution(parsed, worker);
    if (static_cast<std::size_t>(u.ncol()) < dist->uniforms()) Rcpp::stop("Too few uniforms.");
    Numbers points(u.nrow() * dist->dimension());
    dist->from_uniforms(u.begin(), u.nrow(), points.data());
    return points;
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_invert_density(const Rcpp::List& spec) {
  const draw::Inversion inversion =
      with_worker([&](Worker& worker) { return invert_density(buffon::as_spec(spec), worker); });
  return Rcpp::List::create(Named("table") = inversion.table.flatten(),
                            Named("undefined_at") = inversion.undefined_at);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_invert_cdf(SEXP cdf, double lower, double upper) {
  return with_worker([&](Worker& worker) {
    return invert_cdf(as_named_function(cdf), lower, upper, worker).flatten();
  });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_grid_points(double lower, double upper, int fineness) {
  return draw::grid_points(lower, upper, fineness);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_bound(const Rcpp::List& target, const Rcpp::List& proposal,
                          const std::vector<double>& hints, double max_proposals,
                          const Rcpp::IntegerVector& key) {
  const draw::BoundSearch found = with_worker([&](Worker& worker) {
    const draw::SearchAids aids{hints,
                                Rcpp::as<std::vector<bool>>(buffon::field(proposal, "is_whole")),
                                static_cast<std::size_t>(max_proposals)};
    return find_bound(buffon::as_spec(target), buffon::as_spec(proposal), aids, buffon::as_key(key),
                      worker);
  });
  return Rcpp::List::create(Named("log_ratio") = found.log_ratio, Named("point") = found.point,
                            Named("is_unbounded") = found.is_unbounded,
                            Named("min_log_proposal") = found.min_log_proposal,
                            Named("typical_point") = found.typical_point,
                            Named("low_log_target") = found.low_log_target,
                            Named("spread") = found.spread);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_draw_rejection(const Rcpp::List& target, const Rcpp::List& proposal,
                              double log_bound, double min_acceptance,
                              const std::vector<double>& highest_point, double n,
                              const Rcpp::IntegerVector& key, int threads, SEXP progress) {
  return with_runner(threads, progress, [&](Runner& runner) {
    const draw::Spec dist = buffon::as_spec(proposal);
    Rcpp::NumericVector sample = buffon::new_result(n, dist.dimension());
    return as_list(
        sample, draw_by_rejection(buffon::as_spec(target), dist,
                                  {log_bound, min_acceptance, highest_point}, buffon::as_key(key),
                                  runner, static_cast<std::size_t>(n), sample.begin()));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_draw_ars(const Rcpp::List& target, double n, const Rcpp::IntegerVector& key,
                        int threads, SEXP progress) {
  return with_runner(threads, progress, [&](Runner& runner) {
    Rcpp::NumericVector sample = buffon::new_result(n);
    return as_list(sample,
                   draw_by_adaptive_rejection(buffon::as_spec(target), buffon::as_key(key), runner,
                                              static_cast<std::size_t>(n), sample.begin()));
  });
}

// Each step is a result of `user_function()` or of `dist_spec()`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_draw_conditional(const Rcpp::List& steps, double n,
                                         const Rcpp::IntegerVector& key, int threads,
                                         SEXP progress) {
  return with_runner(threads, progress, [&](Runner& runner) {
    std::vector<draw::Step> parsed;
    std::size_t dimension = 0;
    for (SEXP step : steps) {
      parsed.push_back(Rf_isEnvironment(step) ? draw::Step{as_named_function(step), {}}
                                              : draw::Step{{}, buffon::as_spec(step)});
      dimension += parsed.back().size();
    }
    Rcpp::NumericVector sample = buffon::new_result(n, dimension);
    draw_step_by_step(parsed, buffon::as_key(key), runner, static_cast<std::size_t>(n),
                      sample.begin());
    return sample;
  });
}

// One draw of a random function at each row of `points`. A program draws from the stream of `key`,
// and a callback from R's generator.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_draw_at(const Rcpp::Environment& fn, const Rcpp::NumericMatrix& points,
                                const Rcpp::IntegerVector& key) {
  if (points.ncol() != Rf_xlength(fn.get("example"))) Rcpp::stop("`points` has the wrong size.");
  Rcpp::NumericMatrix results(points.nrow(), Rcpp::as<int>(fn.get("outputs")));
  return with_worker([&](Worker& worker) {
    const auto function = buffon::as_user_function(fn);
    const auto target = function->target(worker);
    draw::Source source(buffon::as_key(key), 0);
    target->draw_from(source.stream());
    target->batch(points.begin(), points.nrow(), results.begin());
    return results;
  });
}
