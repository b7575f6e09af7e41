#include <cstdint>
#include <string>
#include <vector>

#include "bindings/common.h"
#include "markov/evolution.h"
#include "markov/graph.h"
#include "markov/metropolis.h"
#include "markov/reduction.h"
#include "markov/sampler.h"

using namespace buffon;

namespace {

constexpr int kStepsBetweenChecks = 1 << 12;

Matrix from_r(const Rcpp::NumericMatrix& x) {
  Matrix result(x.nrow(), x.ncol());
  for (int j = 0; j < x.ncol(); ++j) {
    for (int i = 0; i < x.nrow(); ++i) result[i][j] = x(i, j);
  }
  return result;
}

Rcpp::NumericMatrix to_r(const Matrix& x) {
  Rcpp::NumericMatrix result(static_cast<int>(x.rows()), static_cast<int>(x.columns()));
  for (std::size_t j = 0; j < x.columns(); ++j) {
    for (std::size_t i = 0; i < x.rows(); ++i) result(i, j) = x[i][j];
  }
  return result;
}

Matrix stack_rows(const Matrix& upper, const Matrix& lower) {
  Matrix result(upper.rows() + lower.rows(), upper.columns());
  std::copy(lower[0], lower[lower.rows()], std::copy(upper[0], upper[upper.rows()], result[0]));
  return result;
}

// Runs body(matrix, worker) on the main thread, where R can interrupt it.
template <typename Body>
SEXP with_matrix(const Rcpp::NumericMatrix& matrix, Body body) {
  return with_worker([&](Worker& worker) { return Rcpp::RObject(body(from_r(matrix), worker)); });
}

int r_index(std::size_t state) { return static_cast<int>(state) + 1; }

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_classes(const Rcpp::NumericMatrix& transitions) {
  return with_matrix(transitions, [](const Matrix& p, Worker&) {
    const std::vector<StateClass> classes = communicating_classes(p);
    Rcpp::IntegerVector number(p.rows()), period(p.rows(), NA_INTEGER);
    Rcpp::LogicalVector recurrent(p.rows());
    for (std::size_t c = 0; c < classes.size(); ++c) {
      for (const std::size_t state : classes[c].states) {
        number(state) = r_index(c);
        recurrent(state) = classes[c].is_closed;
        if (classes[c].period > 0) period(state) = static_cast<int>(classes[c].period);
      }
    }
    return Rcpp::List::create(Rcpp::Named("class") = number, Rcpp::Named("recurrent") = recurrent,
                              Rcpp::Named("period") = period);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_stationary(const Rcpp::NumericMatrix& transitions) {
  return with_matrix(transitions, [](const Matrix& p, Worker& worker) {
    return to_r(stationary_distributions(p, worker));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_absorption(const Rcpp::NumericMatrix& transitions) {
  return with_matrix(transitions, [](const Matrix& p, Worker& worker) {
    return to_r(absorption_probabilities(p, worker));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_hitting(const Rcpp::NumericMatrix& transitions,
                        const std::vector<bool>& is_target) {
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    const Hitting found = hitting(p, is_target, worker);
    return Rcpp::List::create(Rcpp::Named("probability") = found.probability,
                              Rcpp::Named("time") = found.time);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_reversible(const Rcpp::NumericMatrix& transitions, double tolerance) {
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    return Rcpp::wrap(is_reversible(p, tolerance, worker));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_metropolis(const Rcpp::NumericVector& log_weights,
                           const Rcpp::NumericMatrix& proposal) {
  return with_matrix(proposal, [&](const Matrix& q, Worker&) {
    return to_r(metropolis_matrix(log_weights.begin(), q));
  });
}

// The result has a row for each step. `steps` must ascend, here and in the next function.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_distributions(const Rcpp::NumericMatrix& transitions,
                              const Rcpp::NumericMatrix& start, const std::vector<double>& steps) {
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    Evolution evolution(p, from_r(start), worker);
    Matrix result(steps.size(), p.columns());
    for (std::size_t i = 0; i < steps.size(); ++i) {
      std::copy_n(evolution.at(static_cast<std::uint64_t>(steps[i]))[0], p.columns(), result[i]);
    }
    return to_r(result);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_distances(const Rcpp::NumericMatrix& transitions, const Rcpp::NumericMatrix& starts,
                          const Rcpp::NumericVector& stationary, std::vector<double> steps) {
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    Evolution evolution(p, from_r(starts), worker);
    for (double& step : steps) {
      step = largest_distance(evolution.at(static_cast<std::uint64_t>(step)), stationary.begin());
    }
    return Rcpp::wrap(steps);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_mixing(const Rcpp::NumericMatrix& transitions, const Rcpp::NumericMatrix& starts,
                       const Rcpp::NumericVector& stationary, double distance, int doublings) {
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    const double time =
        mixing_time(p, from_r(starts), stationary.begin(), distance, doublings, worker);
    return Rcpp::List::create(Rcpp::Named("time") = time,
                              Rcpp::Named("eigenvalue") = second_eigenvalue(p, worker),
                              Rcpp::Named("contraction") = contraction(p, worker));
  });
}

// The first state is drawn from `start`. The path holds positions if `names` is NULL.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_simulate(const Rcpp::NumericMatrix& transitions, const Rcpp::NumericMatrix& start,
                         int n, SEXP names, const Rcpp::IntegerVector& key) {
  const Rcpp::RObject path = Rf_allocVector(Rf_isNull(names) ? INTSXP : STRSXP, n);
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    const Matrix rows = stack_rows(p, from_r(start));
    const StateSampler sampler(rows);
    Stream stream(as_key(key), 0);
    int* const positions = Rf_isNull(names) ? INTEGER(path) : nullptr;
    const SEXP* const labels = Rf_isNull(names) ? nullptr : STRING_PTR_RO(names);
    std::size_t state = p.rows();  // the row of `start`
    for (int i = 0; i < n; ++i) {
      if (i % kStepsBetweenChecks == 0) worker.check();
      state = sampler.next(state, stream.uniform());
      if (positions != nullptr) {
        positions[i] = r_index(state);
      } else {
        SET_STRING_ELT(path, i, labels[state]);
      }
    }
    return static_cast<SEXP>(path);
  });
}

// Only the first replicate records its paths, so the others stop when their chains meet.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_couple(const Rcpp::NumericMatrix& transitions, const Rcpp::NumericMatrix& starts,
                       int n, int replicates, const std::string& method,
                       const Rcpp::IntegerVector& key) {
  const Coupling coupling = method == "maximal"  ? Coupling::kMaximal
                            : method == "common" ? Coupling::kCommon
                                                 : Coupling::kIndependent;
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    const Matrix rows = stack_rows(p, from_r(starts));
    const StateSampler sampler(rows);
    Rcpp::IntegerMatrix paths(n, 2);
    Rcpp::IntegerVector meetings(replicates, NA_INTEGER);
    for (int r = 0; r < replicates; ++r) {
      Stream stream(as_key(key), r);
      StateSampler::Pair states{p.rows(), p.rows() + 1};  // the rows of `starts`
      for (int i = 0; i < n && (r == 0 || states.first != states.second); ++i) {
        if (i % kStepsBetweenChecks == 0) worker.check();
        states = sampler.next(states, coupling, stream);
        if (states.first == states.second && meetings[r] == NA_INTEGER) meetings[r] = i;
        if (r > 0) continue;
        paths(i, 0) = r_index(states.first);
        paths(i, 1) = r_index(states.second);
      }
    }
    return Rcpp::List::create(Rcpp::Named("paths") = paths, Rcpp::Named("meetings") = meetings);
  });
}
