// The kernel calls that take one thread through a fused stage, a block at a time.
//
// Element i of a result depends only on element i of the operands, so the Jacobian of a result in
// an input is diagonal. For a gradient, each block is swept backwards while it is still in cache,
// and only those diagonals are saved: just their total where a sum depends on a scalar.
#pragma once

#include <map>
#include <vector>

#include "engine/memory.h"

namespace buffon {

class BlockPass {
 public:
  // The slopes of one result in one input of the stage.
  struct Edge {
    enum class Form { kDiagonal, kTotal, kColumnTotals };

    Form form;
    Span slopes;
    Span adjoint;    // of the input
    std::size_t at;  // among the saved diagonals, or else among the totals
    Columns matrix;  // for kColumnTotals, where the input is the vector that it multiplies
  };

  struct Call {
    Kernel kernel;
    std::array<Span, kMaxOperands + 4> spans;
  };

  struct Sweep {
    Span seed;  // the adjoint of the result
    std::vector<Call> calls;
    std::vector<Edge> edges;
  };

  BlockPass(const Plan& plan, const Stage& stage, Memory& memory, Mode mode, std::size_t share);

  // Goes through the elements from `start` to `end`, and writes their totals: first the sums.
  void run(std::size_t start, std::size_t end, double* totals, double* diagonals) const;

  const std::vector<double*>& sums() const { return sums_; }
  const std::vector<Sweep>& sweeps() const { return sweeps_; }
  std::size_t total_count() const { return total_count_; }
  std::size_t diagonal_count() const { return diagonal_count_; }

  static Span zero();
  static Span one();

 private:
  struct Product {
    Columns matrix;
    const double* vector;
    double* result;
  };

  Span whole(Slot slot, double* data) const;
  Span span_of(Slot slot) const;
  Span new_block();
  Columns matrix_of(const Instruction& product) const;
  std::size_t last_reader(Slot slot) const;
  void add_member(std::size_t index, bool keeps_values);
  void add_sum(std::size_t index, bool is_last_reader);
  Call call_of(Kernel kernel, std::initializer_list<Span> leading, const Instruction& member) const;
  void add_sweep(std::size_t last);
  double add_up(const Span& terms, std::size_t start, std::size_t count) const;
  void save(const Edge& edge, std::size_t start, std::size_t count, double* totals,
            double* diagonals) const;

  const Plan& plan_;
  Memory& memory_;
  std::size_t share_;
  std::size_t length_;
  const Kernels& simd_ = kernels();
  const ElementwiseKernels& copy_ = operation_of(Opcode::kCopy).kernels();

  std::vector<const Instruction*> members_;
  std::map<Slot, Span> results_;
  std::size_t blocks_ = 0;
  std::size_t block_length_ = 0;
  std::vector<Product> products_;
  std::vector<Call> calls_;
  std::vector<double*> sums_;  // their slots
  Buffer running_sums_;
  std::vector<Sweep> sweeps_;
  std::size_t total_count_ = 0;
  std::size_t diagonal_count_ = 0;
};

}  // namespace buffon
