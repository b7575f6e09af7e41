#pragma once

#include <vector>

#include "program/operation.h"
#include "simd/buffer.h"

namespace buffon {

// Runs a program with small slots on many points at once, one in each SIMD lane. Every element of a
// slot becomes a row with a lane for each point.
//
// When lanes diverge at a branch, those at the earliest instruction run first, so the lanes
// reconverge where the branches merge. Only the running lanes are written.
class BatchInterpreter {
 public:
  // False if the program has long vectors, which use SIMD anyway, or draws, whose order matters.
  static bool can_run(const Program& program);

  BatchInterpreter(const Program& program, Worker& worker);

  std::size_t width() const { return width_; }

  // Evaluates up to width() points. Coordinate j of point i is points[j * stride + i], and likewise
  // the results. Throws Trap if any point does.
  void run(const double* points, double* results, std::size_t stride, std::size_t count);

 private:
  static constexpr std::size_t kConverged = kNoSlot;

  struct Call {
    SimdKernel kernel;
    std::array<Span, kMaxOperands + 1> spans;
  };

  Span row(Slot slot, std::size_t element) const;
  double at(Slot slot, std::size_t element, std::size_t lane) const;
  bool is_running(std::size_t lane) const {
    return reconverges_at_ == kConverged || running_.data()[lane] != 0;
  }

  std::vector<Call> calls_of(const Instruction& instruction) const;
  void copy_lanes(Span from, double* to) const;
  void execute(std::size_t position);
  void apply_where_running(Call call);
  void run_gather(const Instruction& instruction);
  void run_store(const Instruction& instruction);
  void run_lane_by_lane(const Instruction& instruction);
  std::size_t branch(std::size_t position);
  std::size_t reconverge(std::size_t position);

  const Program& program_;
  Context context_;
  std::size_t width_;
  std::vector<std::size_t> first_row_;
  std::vector<std::vector<Call>> calls_;  // for each instruction; empty if it has no SIMD form
  std::vector<std::size_t> destinations_;
  SimdKernel copy_ = operation_of(Opcode::kCopy).kernels().value;
  SimdKernel select_ = operation_of(Opcode::kSelect).kernels().value;
  Buffer rows_;
  Buffer scratch_;
  std::vector<double> one_lane_;

  std::size_t count_ = 0;
  Buffer running_;                       // 1 or 0 for each lane
  std::vector<std::size_t> resumes_at_;  // for each lane that is not running
  std::size_t reconverges_at_ = 0;       // the minimum of resumes_at_, or kConverged
};

}  // namespace buffon
