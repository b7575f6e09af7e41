// What all the Rcpp bindings share. Main thread only.
#pragma once

#include <Rcpp/Lightest>
#include <memory>
#include <optional>

#include "function/user-function.h"
#include "parallel/failure.h"
#include "parallel/runner.h"
#include "random/stream.h"
#include "simd/kernels.h"

namespace buffon {

// Reads the result of `stream_key()`.
Key as_key(const Rcpp::IntegerVector& words);

// Reads the result of `user_function()`. A callback calls `around` before and after each
// Target::evaluate(), which is how kernels draw.
std::unique_ptr<UserFunction> as_user_function(
    const Rcpp::Environment& function, std::function<void()> around = [] {});

// Allocates a result without clearing it. The caller must fill it.
Rcpp::NumericVector new_result(double rows, std::size_t columns = 1);

// The same for an array. `names` are its dimnames, or NULL.
Rcpp::NumericVector new_array(const std::vector<double>& extents, SEXP names);

// Lets R see an interrupt, and calls `progress` unless it is NULL.
Poll poll_r(SEXP progress);

[[noreturn]] void raise_in_r(const Failure& failure);

// Runs the body of a binding on the chosen SIMD path, and raises any Failure as an R condition.
template <typename Body>
auto with_r_errors(Body body) {
  try {
    choose_simd_path();
    return body();
  } catch (const Failure& failure) {
    raise_in_r(failure);
  } catch (const std::bad_alloc&) {
    raise_in_r(Failure("out_of_memory", "There is not enough memory for this request."));
  }
}

template <typename Body>
auto with_runner(std::size_t threads, SEXP progress, Body body) {
  return with_r_errors([&] {
    Runner runner(threads, poll_r(progress));
    return body(runner);
  });
}

// Runs `body(worker)` as a single task on the main thread, where R can interrupt it.
template <typename Body>
auto with_worker(Body body) {
  return with_runner(0, R_NilValue, [&](Runner& runner) {
    std::optional<decltype(body(std::declval<Worker&>()))> result;
    runner.run(1, 1, [&](std::size_t /*task*/, Worker& worker) { result = body(worker); });
    return *std::move(result);
  });
}

}  // namespace buffon
