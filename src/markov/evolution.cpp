#include "markov/evolution.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <utility>

#include "markov/reduction.h"
#include "math/numbers.h"

namespace buffon {
namespace {

// Multiplies a few rows at a time, so that R can interrupt. Each row is scaled to sum to 1 again,
// because repeated squaring would double its rounding error every time.
Matrix multiply(const Matrix& current, const Matrix& transitions, Worker& worker) {
  constexpr std::size_t kRows = 128;
  const std::size_t n = current.columns();
  Matrix result(current.rows(), n);
  for (std::size_t first = 0; first < current.rows(); first += kRows) {
    worker.check();
    Matrix part(std::min(kRows, current.rows() - first), n);
    std::copy_n(current[first], part.rows() * n, part[0]);
    part = product(part, transitions);
    for (std::size_t row = 0; row < part.rows(); ++row) {
      const double sum = std::accumulate(part[row], part[row] + n, 0.0);
      for (std::size_t i = 0; i < n; ++i) result[first + row][i] = part[row][i] / sum;
    }
  }
  return result;
}

Matrix power(const Matrix& transitions, std::uint64_t steps, Worker& worker) {
  if (steps == 1) return transitions;
  Matrix result = power(transitions, steps / 2, worker);
  result = multiply(result, result, worker);
  return steps % 2 == 0 ? result : multiply(result, transitions, worker);
}

double total_variation(const double* a, const double* b, std::size_t size) {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += std::abs(a[i] - b[i]);
  return std::min(sum / 2, 1.0);
}

// A symmetric matrix with the same eigenvalues as a reversible, irreducible one. Computing them
// from the original can be very ill-conditioned.
Matrix symmetrised(const Matrix& transitions) {
  Matrix result = transitions;
  for (std::size_t i = 0; i < result.rows(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      result[i][j] = result[j][i] = std::sqrt(transitions[i][j]) * std::sqrt(transitions[j][i]);
    }
  }
  return result;
}

}  // namespace

Evolution::Evolution(const Matrix& transitions, Matrix starts, Worker& worker)
    : transitions_(transitions), current_(std::move(starts)), worker_(worker) {}

const Matrix& Evolution::at(std::uint64_t step) {
  const std::uint64_t gap = step - std::exchange(step_, step);
  if (gap == 0) return current_;
  const auto steps = static_cast<double>(gap);
  const double cost_of_steps = steps * static_cast<double>(current_.rows());
  const double cost_of_power = (1 + std::log2(steps)) * static_cast<double>(current_.columns());
  if (gap != exponent_ && cost_of_steps <= cost_of_power) {
    for (std::uint64_t i = 0; i < gap; ++i) current_ = multiply(current_, transitions_, worker_);
    return current_;
  }
  if (gap != std::exchange(exponent_, gap)) power_ = power(transitions_, gap, worker_);
  current_ = multiply(current_, power_, worker_);
  return current_;
}

double largest_distance(const Matrix& rows, const double* reference) {
  double largest = 0;
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    largest = std::max(largest, total_variation(rows[row], reference, rows.columns()));
  }
  return largest;
}

double contraction(const Matrix& transitions, Worker& worker) {
  double largest = 0;
  for (std::size_t row = 0; row < transitions.rows() && largest < 1; ++row) {
    worker.check();
    largest = std::max(largest, largest_distance(transitions, transitions[row]));
  }
  return largest;
}

// The distance never grows, so bisection works: double the stride until the chain has mixed, then
// halve it. Only the last kMaxPowers powers are kept, which is enough for nine significant digits.
double mixing_time(const Matrix& transitions, Matrix current, const double* stationary,
                   double distance, int doublings, Worker& worker) {
  constexpr std::size_t kMaxPowers = 32;
  if (largest_distance(current, stationary) <= distance) return 0;
  double step = 0, stride = 1;
  std::deque<Matrix> powers{transitions};
  const auto advance_unless_mixed = [&] {
    Matrix next = multiply(current, powers.back(), worker);
    if (largest_distance(next, stationary) <= distance) return false;
    current = std::move(next);
    step += stride;
    return true;
  };
  while (advance_unless_mixed()) {
    if (--doublings == 0) return kInfinity;
    powers.push_back(multiply(powers.back(), powers.back(), worker));
    if (powers.size() > kMaxPowers) powers.pop_front();
    stride *= 2;
  }
  while (powers.size() > 1) {
    powers.pop_back();
    stride /= 2;
    advance_unless_mixed();
  }
  return step + stride;
}

std::complex<double> second_eigenvalue(const Matrix& transitions, Worker& worker) {
  using Complex = std::complex<double>;
  constexpr double kRounding = 1e-12;
  // The spectrum is the union of those of the classes.
  std::vector<Complex> values;
  for (const StateClass& each : communicating_classes(transitions)) {
    Matrix within(each.states.size(), each.states.size());
    for (std::size_t i = 0; i < within.rows(); ++i) {
      for (std::size_t j = 0; j < within.rows(); ++j) {
        within[i][j] = transitions[each.states[i]][each.states[j]];
      }
    }
    if (is_reversible(within, 100 * kRounding, worker)) within = symmetrised(within);
    for (const Complex value : eigenvalues(within)) values.push_back(value);
  }
  values.erase(std::min_element(values.begin(), values.end(), [](Complex a, Complex b) {
    return std::abs(a - 1.0) < std::abs(b - 1.0);
  }));
  // Among equal moduli, prefer the upper of two conjugates, and then the positive value.
  const auto size = [](Complex x) { return std::abs(x) + kRounding * (x.real() + x.imag()); };
  const auto second = std::max_element(values.begin(), values.end(),
                                       [&](Complex a, Complex b) { return size(a) < size(b); });
  return second == values.end() ? 0 : *second;
}

}  // namespace buffon
