#include <cmath>

#include "optimise/flow.h"
#include "optimise/passes.h"

namespace buffon {
namespace {

// Whether the instruction only scales `slot` by a constant of moderate size, and adds to it.
bool is_linear_in(const Program& program, const Instruction& instruction, Slot slot) {
  const Linearity linearity = instruction.operation->elementwise.linearity;
  const std::vector<Slot>& operands = instruction.operands;
  const auto is_moderate = [&](Slot factor) {
    if (!program.is_constant(factor) || program.size(factor) > 1) return false;
    const double size = std::fabs(*program.constant(factor));
    return size > 1e-100 && size < 1e100;
  };
  if (linearity == Linearity::kQuotient) return is_moderate(operands[1]);
  if (linearity != Linearity::kProduct) return linearity == Linearity::kSum;
  const bool is_added = operands.size() == 3 && operands[2] == slot;
  return is_moderate(operands[0]) || is_moderate(operands[1]) || is_added;
}

bool is_only_summed(const Program& program, const Flow& flow, Slot slot) {
  while (flow.is_single_assignment(slot) && flow.readers(slot).size() == 1 &&
         slot != program.output) {
    const Instruction& reader = program.code[flow.readers(slot)[0]];
    if (reader.operation->kind == Kind::kSum) return true;
    if (!is_linear_in(program, reader, slot)) return false;
    slot = reader.result;
  }
  return false;
}

}  // namespace

void reduce_log_sums(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured()) return;
  for (Instruction& instruction : program.code) {
    const bool is_log = instruction.operation->is(Opcode::kLog);
    if (!is_log && !instruction.operation->is(Opcode::kLog1p)) continue;
    if (!is_only_summed(program, flow, instruction.result)) continue;
    instruction.operation = &operation_of(is_log ? Opcode::kPooledLog : Opcode::kPooledLog1p);
  }
}

}  // namespace buffon
