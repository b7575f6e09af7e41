#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace buffon {

// An error for the user. It reaches R as a condition of class "buffon_<kind>", which has `point`
// and the `fields`. R decides what to do from those, and never from the message.
class Failure : public std::runtime_error {
 public:
  using Fields = std::map<std::string, double>;

  Failure(std::string kind, const std::string& problem, std::vector<double> point = {},
          Fields fields = {})
      : std::runtime_error(problem),
        kind_(std::move(kind)),
        point_(std::move(point)),
        fields_(std::move(fields)) {}

  const std::string& kind() const { return kind_; }
  const std::vector<double>& point() const { return point_; }
  const Fields& fields() const { return fields_; }

 private:
  std::string kind_;
  std::vector<double> point_;
  Fields fields_;
};

}  // namespace buffon
