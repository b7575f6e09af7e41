#pragma once

#include <vector>

#include "program/operation.h"
#include "simd/buffer.h"

namespace buffon {

// Runs a program with small slots on many points at once, one in each SIMD lane. Every element of a
// slot becomes a row with a lane for each point.
//
// Where a branch parts the lanes, those that are furthest behind in the code run first, so they
// meet again where the branches do. Only the running lanes are written.
class Lanes {
 public:
  // Long vectors fill the lanes by themselves, and draws must keep their order.
  static bool suits(const Program& program);

  Lanes(const Program& program, Worker& worker);

  std::size_t width() const { return width_; }

  // Evaluates up to width() points. Coordinate j of point i is points[j * stride + i], and likewise
  // the results. Throws Trap if any point does.
  void run(const double* points, double* results, std::size_t stride, std::size_t count);

 private:
  static constexpr std::size_t kNoMeeting = kNoSlot;

  struct Call {
    Kernel kernel;
    std::array<Span, kMaxOperands + 1> spans;
  };

  Span row(Slot slot, std::size_t element) const;
  double at(Slot slot, std::size_t element, std::size_t lane) const;
  bool is_running(std::size_t lane) const {
    return next_meeting_ == kNoMeeting || running_.data()[lane] != 0;
  }

  std::vector<Call> calls_of(const Instruction& instruction) const;
  void copy_lanes(Span from, double* to) const;
  void execute(std::size_t position);
  void apply_where_running(Call call);
  void run_gather(const Instruction& instruction);
  void run_store(const Instruction& instruction);
  void run_lane_by_lane(const Instruction& instruction);
  std::size_t branch(std::size_t position);
  std::size_t regroup(std::size_t position);

  const Program& program_;
  Context context_;
  std::size_t width_;
  std::vector<std::size_t> first_row_;
  std::vector<std::vector<Call>> calls_;  // for each instruction that kernels can do
  std::vector<std::size_t> destinations_;
  Kernel copy_ = operation_of(Opcode::kCopy).kernels().value;
  Kernel select_ = operation_of(Opcode::kSelect).kernels().value;
  Buffer rows_;
  Buffer scratch_;
  std::vector<double> one_lane_;

  std::size_t count_ = 0;
  Buffer running_;                       // 1 or 0 for each lane
  std::vector<std::size_t> resumes_at_;  // for each lane that is not running
  std::size_t next_meeting_ = 0;         // the least of those, or kNoMeeting
};

}  // namespace buffon
