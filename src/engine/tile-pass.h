// The SIMD calls that take one thread through a fused stage, one cache-sized tile at a time.
//
// Element i of a result depends only on element i of the operands, so each Jacobian is diagonal.
// For a gradient, the backward pass of a tile runs while the tile is still in cache, and only the
// diagonals are saved. For a sum that depends on a scalar, their total is enough.
#pragma once

#include <map>
#include <vector>

#include "engine/memory.h"

namespace buffon {

class TilePass {
 public:
  // The derivatives of one result with respect to one input of the stage.
  struct Edge {
    enum class Form { kDiagonal, kTotal, kColumnTotals };

    Form form;
    Span derivatives;
    Span adjoint;    // of the input
    std::size_t at;  // its position among the saved diagonals, or among the totals
    Columns matrix;  // for kColumnTotals: the matrix that multiplies the input
  };

  struct Call {
    SimdKernel kernel;
    std::array<Span, kMaxOperands + 4> spans;
  };

  struct BackwardPass {
    Span seed;  // the adjoint of the result
    std::vector<Call> calls;
    std::vector<Edge> edges;
  };

  TilePass(const ExecutionPlan& plan, const Stage& stage, Memory& memory, RunMode mode,
           std::size_t chunk);

  // Processes the elements from `start` to `end`. The stage's sums come first in `totals`.
  void run(std::size_t start, std::size_t end, double* totals, double* diagonals) const;

  const std::vector<double*>& sums() const { return sums_; }
  const std::vector<BackwardPass>& backward_passes() const { return backward_passes_; }
  std::size_t total_count() const { return total_count_; }
  std::size_t diagonal_count() const { return diagonal_count_; }

  static Span zero() { return {const_cast<double*>(&kZeroAndOne[0]), Span::Kind::kScalar}; }
  static Span one() { return {const_cast<double*>(&kZeroAndOne[1]), Span::Kind::kScalar}; }

 private:
  static constexpr double kZeroAndOne[] = {0, 1};

  struct Product {
    Columns matrix;
    const double* vector;
    double* result;
  };

  Span whole(Slot slot, double* data) const;
  Span span_of(Slot slot) const;
  Span new_tile();
  Columns matrix_of(const Instruction& product) const;
  std::size_t last_reader(Slot slot) const;
  void add_member(std::size_t index, bool keeps_values);
  void add_sum(std::size_t index, bool is_last_reader);
  Call call_of(SimdKernel kernel, std::initializer_list<Span> leading,
               const Instruction& member) const;
  void add_backward_pass(std::size_t last);
  void save(const Edge& edge, std::size_t start, std::size_t count, double* totals,
            double* diagonals) const;

  const ExecutionPlan& plan_;
  Memory& memory_;
  std::size_t chunk_;
  std::size_t length_;
  const Kernels& simd_ = kernels();
  const ElementwiseKernels& copy_ = operation_of(Opcode::kCopy).kernels();

  std::vector<const Instruction*> members_;
  std::map<Slot, Span> results_;
  std::size_t tiles_ = 0;
  std::size_t tile_length_ = 0;
  std::vector<Product> products_;
  std::vector<Call> calls_;
  std::vector<double*> sums_;  // where the stage's sums are stored
  Buffer running_sums_;
  std::vector<BackwardPass> backward_passes_;
  std::size_t total_count_ = 0;
  std::size_t diagonal_count_ = 0;
};

}  // namespace buffon
