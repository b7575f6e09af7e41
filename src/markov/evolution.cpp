#include "markov/evolution.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numeric>
#include <utility>

#include "markov/reduction.h"

namespace buffon {
namespace {

// A few rows at a time, so that it can be interrupted. Each row is scaled to sum to 1 again, as
// repeated squaring would double its rounding error every time.
Matrix step_laws(const Matrix& laws, const Matrix& transitions, Worker& worker) {
  constexpr std::size_t kRows = 128;
  const std::size_t n = laws.columns();
  Matrix result(laws.rows(), n);
  for (std::size_t first = 0; first < laws.rows(); first += kRows) {
    worker.check();
    Matrix part(std::min(kRows, laws.rows() - first), n);
    std::copy_n(laws[first], part.rows() * n, part[0]);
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
  result = step_laws(result, result, worker);
  return steps % 2 == 0 ? result : step_laws(result, transitions, worker);
}

double total_variation(const double* a, const double* b, std::size_t size) {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum += std::abs(a[i] - b[i]);
  return std::min(sum / 2, 1.0);
}

// Similar to a reversible, irreducible matrix, whose own eigenvalues can be very ill-conditioned.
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

Evolution::Evolution(const Matrix& transitions, Matrix laws, Worker& worker)
    : transitions_(transitions), laws_(std::move(laws)), worker_(worker) {}

const Matrix& Evolution::at(std::uint64_t step) {
  const std::uint64_t gap = step - std::exchange(step_, step);
  if (gap == 0) return laws_;
  const auto steps = static_cast<double>(gap);
  const double cost_of_steps = steps * static_cast<double>(laws_.rows());
  const double cost_of_power = (1 + std::log2(steps)) * static_cast<double>(laws_.columns());
  if (gap != leap_steps_ && cost_of_steps <= cost_of_power) {
    for (std::uint64_t i = 0; i < gap; ++i) laws_ = step_laws(laws_, transitions_, worker_);
    return laws_;
  }
  if (gap != std::exchange(leap_steps_, gap)) leap_ = power(transitions_, gap, worker_);
  laws_ = step_laws(laws_, leap_, worker_);
  return laws_;
}

double largest_distance(const Matrix& laws, const double* law) {
  double largest = 0;
  for (std::size_t row = 0; row < laws.rows(); ++row) {
    largest = std::max(largest, total_variation(laws[row], law, laws.columns()));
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

// The distance never grows, so leaps that double find a step that is close enough, and leaps that
// halve find the first. Only the longest leaps are kept, which fixes the leading nine digits.
double mixing_time(const Matrix& transitions, Matrix laws, const double* stationary,
                   double distance, int doublings, Worker& worker) {
  constexpr std::size_t kMaxLeaps = 32;
  if (largest_distance(laws, stationary) <= distance) return 0;
  double step = 0, leap = 1;
  std::deque<Matrix> leaps{transitions};
  const auto leap_unless_mixed = [&] {
    Matrix next = step_laws(laws, leaps.back(), worker);
    if (largest_distance(next, stationary) <= distance) return false;
    laws = std::move(next);
    step += leap;
    return true;
  };
  while (leap_unless_mixed()) {
    if (--doublings == 0) return std::numeric_limits<double>::infinity();
    leaps.push_back(step_laws(leaps.back(), leaps.back(), worker));
    if (leaps.size() > kMaxLeaps) leaps.pop_front();
    leap *= 2;
  }
  while (leaps.size() > 1) {
    leaps.pop_back();
    leap /= 2;
    leap_unless_mixed();
  }
  return step + leap;
}

std::complex<double> second_eigenvalue(const Matrix& transitions, Worker& worker) {
  using Complex = std::complex<double>;
  constexpr double kRounding = 1e-12;
  // The spectrum is the union of those of the classes.
  std::vector<Complex> values;
  for (const StateClass& each : communicating_classes(transitions)) {
    Matrix block(each.states.size(), each.states.size());
    for (std::size_t i = 0; i < block.rows(); ++i) {
      for (std::size_t j = 0; j < block.rows(); ++j) {
        block[i][j] = transitions[each.states[i]][each.states[j]];
      }
    }
    if (is_reversible(block, 100 * kRounding, worker)) block = symmetrised(block);
    for (const Complex value : eigenvalues(block)) values.push_back(value);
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
