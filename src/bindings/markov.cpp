#include <cstdint>
#include <string>
#include <vector>

#include "bindings/common.h"
#include "markov/evolution.h"
#include "markov/graph.h"
#include "markov/metropolis.h"
#include "markov/reduction.h"
#include "markov/walk.h"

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

// Runs body(matrix, worker) on the main thread, where R can interrupt it.
template <typename Body>
SEXP with_matrix(const Rcpp::NumericMatrix& matrix, Body body) {
  return with_worker([&](Worker& worker) { return Rcpp::RObject(body(from_r(matrix), worker)); });
}

int r_index(std::size_t state) { return static_cast<int>(state) + 1; }

}  // namespace

// A row for each state: its class, whether that is closed, and its period.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_classes(const Rcpp::NumericMatrix& transitions) {
  return with_matrix(transitions, [](const Matrix& p, Worker&) {
    const std::vector<StateClass> classes = communicating_classes(p);
    Matrix result(p.rows(), 3);
    for (std::size_t c = 0; c < classes.size(); ++c) {
      for (const std::size_t state : classes[c].states) {
        result[state][0] = r_index(c);
        result[state][1] = classes[c].is_closed;
        result[state][2] = static_cast<double>(classes[c].period);
      }
    }
    return to_r(result);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_stationary(const Rcpp::NumericMatrix& transitions) {
  return with_matrix(transitions, [](const Matrix& p, Worker& worker) {
    return to_r(stationary_laws(p, worker));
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
    return to_r(hitting(p, is_target, worker));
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

// A row for each step. Here and below the steps ascend.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_laws(const Rcpp::NumericMatrix& transitions, const Rcpp::NumericMatrix& start,
                     const std::vector<double>& steps) {
  return with_matrix(transitions, [&](const Matrix& p, Worker& worker) {
    Evolution evolution(p, from_r(start), worker);
    Matrix laws(steps.size(), p.columns());
    for (std::size_t i = 0; i < steps.size(); ++i) {
      std::copy_n(evolution.at(static_cast<std::uint64_t>(steps[i]))[0], p.columns(), laws[i]);
    }
    return to_r(laws);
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

// `laws` holds the transitions, and the starting law below them. `names` may be NULL.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_simulate(const Rcpp::NumericMatrix& laws, int n, SEXP names,
                         const Rcpp::IntegerVector& key) {
  const Rcpp::RObject path = Rf_allocVector(Rf_isNull(names) ? INTSXP : STRSXP, n);
  return with_matrix(laws, [&](const Matrix& rows, Worker& worker) {
    const Walk walk(rows);
    Stream stream(as_key(key), 0);
    int* const positions = Rf_isNull(names) ? INTEGER(path) : nullptr;
    const SEXP* const labels = Rf_isNull(names) ? nullptr : STRING_PTR_RO(names);
    std::size_t state = rows.columns();
    for (int i = 0; i < n; ++i) {
      if (i % kStepsBetweenChecks == 0) worker.check();
      state = walk.next(state, stream.uniform());
      if (positions != nullptr) {
        positions[i] = r_index(state);
      } else {
        SET_STRING_ELT(path, i, labels[state]);
      }
    }
    return static_cast<SEXP>(path);
  });
}

// With two starting laws. Only the first replicate keeps its paths and runs past meeting.
// [[Rcpp::export(rng = false)]]
SEXP cpp_markov_couple(const Rcpp::NumericMatrix& laws, int n, int replicates,
                       const std::string& method, const Rcpp::IntegerVector& key) {
  const Coupling coupling = method == "maximal"  ? Coupling::kMaximal
                            : method == "common" ? Coupling::kCommon
                                                 : Coupling::kIndependent;
  return with_matrix(laws, [&](const Matrix& rows, Worker& worker) {
    const Walk walk(rows);
    Rcpp::IntegerMatrix paths(n, 2);
    Rcpp::IntegerVector meetings(replicates, NA_INTEGER);
    for (int r = 0; r < replicates; ++r) {
      Stream stream(as_key(key), r);
      Walk::Pair states{rows.columns(), rows.columns() + 1};
      for (int i = 0; i < n && (r == 0 || states.first != states.second); ++i) {
        if (i % kStepsBetweenChecks == 0) worker.check();
        states = walk.next(states, coupling, stream);
        if (states.first == states.second && meetings[r] == NA_INTEGER) meetings[r] = i;
        if (r > 0) continue;
        paths(i, 0) = r_index(states.first);
        paths(i, 1) = r_index(states.second);
      }
    }
    return Rcpp::List::create(Rcpp::Named("paths") = paths, Rcpp::Named("meetings") = meetings);
  });
}
