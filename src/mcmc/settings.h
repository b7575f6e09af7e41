// A copy of the nested list that R's planners write, from which kernels read on any thread.
#pragma once

#include <memory>
#include <string>

#include "draw/distribution.h"
#include "mcmc/archive.h"

namespace buffon::mcmc {

struct Settings {
  std::string key;  // the name of this element in the list that holds it
  Vector values = {};
  std::string string = {};
  std::vector<Settings> items = {};
  std::shared_ptr<const draw::Spec> spec = {};
  const std::vector<std::unique_ptr<UserFunction>>* functions = nullptr;

  // An absent element is empty.
  const Settings& operator[](std::string_view name) const {
    static const Settings kAbsent{};
    for (const Settings& item : items) {
      if (item.key == name) return item;
    }
    return kAbsent;
  }

  const Vector& numbers(const char* name) const { return (*this)[name].values; }
  const std::string& text(const char* name) const { return (*this)[name].string; }

  // R refers to a user's function by its position in `functions`. It is null if absent.
  const UserFunction* function(const char* name) const {
    return numbers(name).empty() ? nullptr : functions->at(count(name) - 1).get();
  }

  double number(const char* name) const {
    Archive::require(numbers(name).size() == 1);
    return numbers(name)[0];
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
