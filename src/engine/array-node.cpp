#include "engine/nodes.h"
#include "program/subscript.h"

namespace buffon {
namespace {

std::size_t range_start(const Program& program, const Instruction& instruction) {
  if (!instruction.operation->takes_index()) return 0;
  const std::size_t count = program.size(instruction.operands[1]);
  const double* index = program.constant(instruction.operands[1]);
  const auto extent = static_cast<double>(program.size(indexed_slot(instruction)));
  if (index == nullptr || !is_inside(index[0], extent)) return 0;
  const auto start = static_cast<std::size_t>(index[0]);
  for (std::size_t i = 0; i < count; ++i) {
    if (index[i] != static_cast<double>(start + i) || index[i] > extent) return 0;
  }
  return start;
}

class ArrayNode final : public VectorNode {
 public:
  ArrayNode(const ExecutionPlan& plan, const Instruction& instruction, Memory& memory, RunMode mode)
      : operation_(*instruction.operation),
        call_{shapes_of(plan.program(), instruction),
              memory.at(instruction.result),
              {},
              nullptr,
              range_start(plan.program(), instruction)},
        records_(mode == RunMode::kGradient && plan.is_active(instruction.result)),
        adjoints_{memory.adjoint(instruction.result), {}},
        needs_backward_(operation_.updates_result()),
        saves_result_((operation_.array.backward_reads & kReadsResult) != 0 &&
                      plan.is_rewritten(instruction.result)) {
    for (std::size_t k = 0; k < instruction.operands.size(); ++k) {
      const Slot operand = instruction.operands[k];
      call_.operands[k] = memory.at(operand);
      if (plan.is_active_operand(instruction, k)) {
        adjoints_.operands[k] = memory.adjoint(operand);
        needs_backward_ = true;
      }
      if ((operation_.array.backward_reads >> k & 1) != 0 && plan.is_rewritten(operand)) {
        saved_operands_.push_back(k);
        saved_count_ += call_.sizes.operands[k];
      }
    }
    if (saves_result_) saved_count_ += call_.sizes.result;
  }

  void forward(Context& context) override {
    call_.context = &context;
    context.count_work(call_.sizes.operands[0]);
    operation_.array.run(call_);
    if (!records_) return;
    double* saved = context.tape.record_node(*this, saved_count_);
    for (const std::size_t k : saved_operands_) {
      saved = std::copy_n(call_.operands[k], call_.sizes.operands[k], saved);
    }
    if (saves_result_) std::copy_n(call_.result, call_.sizes.result, saved);
  }

  void backward(double* saved) override {
    ArrayCall call = call_;
    for (const std::size_t k : saved_operands_) {
      call.operands[k] = saved;
      saved += call.sizes.operands[k];
    }
    if (saves_result_) call.result = saved;
    if (needs_backward_) operation_.array.backward(call, adjoints_);
    if (!operation_.updates_result()) std::fill_n(adjoints_.result, call.sizes.result, 0.0);
  }

 private:
  const Operation& operation_;
  ArrayCall call_;
  bool records_;
  Adjoints adjoints_;
  bool needs_backward_;
  bool saves_result_;
  std::vector<std::size_t> saved_operands_;
  std::size_t saved_count_ = 0;
};

}  // namespace

std::unique_ptr<VectorNode> array_node(const ExecutionPlan& plan, const Instruction& instruction,
                                       Memory& memory, RunMode mode) {
  return std::make_unique<ArrayNode>(plan, instruction, memory, mode);
}

}  // namespace buffon
