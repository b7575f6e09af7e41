#include <cmath>

#include "optimise/flow.h"
#include "optimise/passes.h"

namespace buffon {
namespace {

// Whether the instruction multiplies `slot` by one modest number, and at most adds something else.
bool is_linear_in(const Program& program, const Instruction& instruction, Slot slot) {
  const std::string_view name = instruction.operation->name;
  const std::vector<Slot>& operands = instruction.operands;
  const auto is_modest = [&](Slot factor) {
    if (!program.is_constant(factor) || program.size(factor) > 1) return false;
    const double size = std::fabs(*program.constant(factor));
    return size > 1e-100 && size < 1e100;
  };
  if (name == "negate" || name == "add" || name == "subtract") return true;
  if (name == "divide") return is_modest(operands[1]);
  const bool has_term =
      name == "product_plus" || name == "product_minus" || name == "minus_product";
  if (!has_term && name != "multiply") return false;
  return is_modest(operands[0]) || is_modest(operands[1]) || (has_term && operands[2] == slot);
}

bool is_only_summed(const Program& program, const Flow& flow, Slot slot) {
  while (flow.is_single(slot) && flow.readers(slot).size() == 1 && slot != program.output) {
    const Instruction& reader = program.code[flow.readers(slot)[0]];
    if (reader.operation->kind == Kind::kSum) return true;
    if (!is_linear_in(program, reader, slot)) return false;
    slot = reader.result;
  }
  return false;
}

}  // namespace

void pool_logarithms(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured()) return;
  for (Instruction& instruction : program.code) {
    const std::string_view name = instruction.operation->name;
    if ((name == "log" || name == "log1p") && is_only_summed(program, flow, instruction.result)) {
      instruction.operation = &find_operation(name == "log" ? "pooled_log" : "pooled_log1p");
    }
  }
}

}  // namespace buffon
