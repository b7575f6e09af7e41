#include <map>
#include <numeric>
#include <tuple>

#include "optimise/flow.h"
#include "optimise/passes.h"

namespace buffon {

// An instruction is redundant if one with the same operation and operands dominates it. If an
// operand is mutable, no write to it and no loop head may lie between the two.
void eliminate_common_subexpressions(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured()) return;
  using Expression =
      std::tuple<const Operation*, std::size_t, std::vector<int>, std::vector<std::size_t>>;
  std::map<Expression, std::size_t> computed_at;
  std::vector<Slot> replacement(program.slots.size());
  std::iota(replacement.begin(), replacement.end(), 0);
  std::vector<std::size_t> last_write(program.slots.size());
  std::size_t last_head = 0;

  for (std::size_t i = 0; i < program.code.size(); ++i) {
    Instruction& instruction = program.code[i];
    if (flow.loop_at(i) != nullptr && flow.loop_at(i)->head == i) last_head = i + 1;
    std::vector<std::size_t> values;
    for (Slot& operand : instruction.operands) {
      operand = replacement[operand];
      values.push_back(operand);
      values.push_back(
          flow.is_single_assignment(operand) ? 0 : std::max(last_write[operand], last_head));
    }
    const Slot result = instruction.result;
    if (result == kNoSlot) continue;
    last_write[result] = i + 1;
    if (instruction.operation->draws() || !flow.is_single_assignment(result)) continue;
    const Expression expression{instruction.operation, program.size(result), instruction.settings,
                                values};
    std::size_t& earlier = computed_at.emplace(expression, i).first->second;
    if (flow.dominates(earlier, i)) {
      replacement[result] = program.code[earlier].result;
      instruction = {&operation_of(Opcode::kCopy), result, {replacement[result]}, {}};
    } else {
      earlier = i;
    }
  }
  program.output = replacement[program.output];
}

}  // namespace buffon
