// What a forward run leaves for the reverse sweep. A scalar step records its slopes at once, so the
// sweep needs none of the values that a loop overwrites.
#pragma once

#include <cstddef>
#include <vector>

namespace buffon {

class Unit;

class Tape {
 public:
  // Makes room for so many more links and records. They do not check, so that a step calls nothing.
  void reserve(std::ptrdiff_t count) {
    while (end_ - next_ < count) grow();
  }

  // The adjoint at `from` passes to two others, and becomes zero. The sweep is quickest if `first`
  // is what the link before this one starts from.
  void link(double* from, double* first, double first_slope, double* second, double second_slope) {
    *next_++ = {from, {first}, first_slope, second, second_slope};
  }

  // For a slope that nothing needs.
  double* sink() { return &sink_; }
  // For passing an adjoint from one link to the next, when a step has three operands.
  double* relay() { return &relay_; }

  // The sweep will call unit.pull() with what the caller writes here: `count` doubles, valid until
  // the next record.
  double* record(Unit& unit, std::size_t count);

  void clear();
  void sweep();

 private:
  struct Entry {
    double* from;  // null for a unit
    union {
      double* first;
      Unit* unit;
    };
    double first_slope;  // for a unit, where its saved values start
    double* second;
    double second_slope;
  };

  void grow();

  std::vector<Entry> entries_;
  Entry* next_ = nullptr;
  Entry* end_ = nullptr;
  std::vector<double> saved_;
  std::size_t saved_count_ = 0;
  double sink_ = 0;
  double relay_ = 0;
};

}  // namespace buffon
