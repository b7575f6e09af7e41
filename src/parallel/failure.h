#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace buffon {

// An error for the user. It reaches R as a condition of class "buffon_<kind>", with `point`.
class Failure : public std::runtime_error {
 public:
  Failure(std::string kind, const std::string& problem, std::vector<double> point = {})
      : std::runtime_error(problem), kind_(std::move(kind)), point_(std::move(point)) {}

  const std::string& kind() const { return kind_; }
  const std::vector<double>& point() const { return point_; }

 private:
  std::string kind_;
  std::vector<double> point_;
};

}  // namespace buffon
