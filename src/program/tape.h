// The tape for reverse-mode differentiation. A scalar step records its derivatives in the forward
// pass, so the backward pass needs none of the values that a loop overwrites.
#pragma once

#include <cstddef>
#include <vector>

namespace buffon {

class VectorNode;

class Tape {
 public:
  // Makes room for `count` more entries. Recording does not check, so that a step makes no calls.
  void reserve(std::ptrdiff_t count) {
    while (end_ - next_ < count) grow();
  }

  // Records that the adjoint at `from` is added to two others, and then zeroed. The backward pass
  // is fastest if `first` is the `from` of the previous entry.
  void record(double* from, double* first, double first_partial, double* second,
              double second_partial) {
    *next_++ = {from, {first}, first_partial, second, second_partial};
  }

  // A destination for adjoints that nothing needs.
  double* sink() { return &sink_; }
  // A temporary adjoint, which joins the two entries of a step with three operands.
  double* relay() { return &relay_; }

  // Returns room for `count` doubles, valid until the next call, which node.backward() will get.
  double* record_node(VectorNode& node, std::size_t count);

  void clear() {
    next_ = entries_.data();
    saved_count_ = 0;
  }
  void backward();

 private:
  struct Entry {
    double* from;  // null for a node
    union {
      double* first;
      VectorNode* node;
    };
    double first_partial;  // for a node, where its saved values start
    double* second;
    double second_partial;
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
