// A list of named settings, as the planners in R write them. The bindings implement this interface,
// so that a kernel can read its own options without including a header of R.
#pragma once

#include <memory>
#include <string>

#include "draw/distribution.h"
#include "mcmc/archive.h"

namespace buffon::mcmc {

class Settings {
 public:
  virtual ~Settings() = default;

  virtual Vector numbers(const char* name) const = 0;  // empty if the setting is absent
  virtual std::string text(const char* name) const = 0;
  virtual const UserFunction* function(const char* name) const = 0;  // null if it is absent
  virtual draw::Spec distribution(const char* name) const = 0;
  virtual std::unique_ptr<Settings> part(const char* name) const = 0;
  virtual std::vector<std::unique_ptr<Settings>> parts(const char* name) const = 0;

  double number(const char* name) const {
    const Vector values = numbers(name);
    Archive::require(values.size() == 1);
    return values[0];
  }

  bool flag(const char* name) const { return number(name) != 0; }

  std::size_t count(const char* name) const {
    const double value = number(name);
    Archive::require(value >= 0 && value <= 0x1p62);
    return static_cast<std::size_t>(value);
  }

  // Converts from R's positions, which count from 1.
  Indices indices(const char* name) const {
    Indices result;
    for (const double i : numbers(name)) result.push_back(static_cast<std::size_t>(i) - 1);
    return result;
  }
};

}  // namespace buffon::mcmc
