// Small tools for arrays of numbers and of points. Coordinate j of point i is [j * count + i].
#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/failure.h"

namespace buffon::draw {

using Numbers = std::vector<double>;
using Indices = std::vector<std::size_t>;

// Writes a function's value at each of `count` points.
using BatchFunction = std::function<void(const double* points, std::size_t count, double* out)>;

// out[i] = operation(x[i], constants...), by the SIMD kernel of that name. No padding is needed.
void map_kernel(std::string_view operation, const double* x, std::size_t count, double* out,
                std::initializer_list<double> constants = {});

Numbers point_at(const double* points, std::size_t count, std::size_t dimension, std::size_t i);

Numbers gather_points(const double* points, std::size_t count, std::size_t dimension,
                      const Indices& chosen);

// Copies `count` points into a matrix of `rows` rows, starting at the row that `to` points to.
void copy_points(const double* points, std::size_t count, std::size_t dimension, double* to,
                 std::size_t rows);

// Writes the function at the chosen points and -Inf at the others, where it is not called.
void evaluate_chosen(const BatchFunction& function, const double* points, std::size_t count,
                     std::size_t dimension, const Indices& chosen, double* out);

// As evaluate_chosen(), for the points whose index passes a test.
template <typename Test>
void evaluate_where(Test is_chosen, const BatchFunction& function, const double* points,
                    std::size_t count, std::size_t dimension, double* out) {
  std::size_t leading = 0;
  while (leading < count && is_chosen(leading)) ++leading;
  if (leading == count) {
    function(points, count, out);
    return;
  }
  Indices chosen;
  chosen.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    if (is_chosen(i)) chosen.push_back(i);
  }
  evaluate_chosen(function, points, count, dimension, chosen, out);
}

// log(exp(a) + exp(b))
double log_sum(double a, double b);

// For messages: "1.5", or "(1.5, 2)".
std::string describe(double x);
std::string describe(const Numbers& point);

// A Failure that holds a point, and shows it in place of the "{}" in `problem`.
Failure failure_at(const char* kind, const Numbers& point, std::string problem);

}  // namespace buffon::draw
