#include <map>
#include <numeric>
#include <tuple>

#include "optimise/flow.h"
#include "optimise/passes.h"

namespace buffon {

// Two instructions compute the same if they have the same operation and operands, and the first
// precedes the second. An operand that changes must not have been written since, nor a loop begun.
void share_subexpressions(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured()) return;
  using Expression =
      std::tuple<const Operation*, std::size_t, std::vector<int>, std::vector<std::size_t>>;
  std::map<Expression, std::size_t> computed_at;
  std::vector<Slot> stand_in(program.slots.size());
  std::iota(stand_in.begin(), stand_in.end(), 0);
  std::vector<std::size_t> last_write(program.slots.size());
  std::size_t last_head = 0;

  for (std::size_t i = 0; i < program.code.size(); ++i) {
    Instruction& instruction = program.code[i];
    if (flow.loop_at(i) != nullptr && flow.loop_at(i)->head == i) last_head = i + 1;
    std::vector<std::size_t> values;
    for (Slot& operand : instruction.operands) {
      operand = stand_in[operand];
      values.push_back(operand);
      values.push_back(flow.is_single(operand) ? 0 : std::max(last_write[operand], last_head));
    }
    const Slot result = instruction.result;
    if (result == kNoSlot) continue;
    last_write[result] = i + 1;
    if (instruction.operation->draws() || !flow.is_single(result)) continue;
    const Expression expression{instruction.operation, program.size(result), instruction.settings,
                                values};
    std::size_t& earlier = computed_at.emplace(expression, i).first->second;
    if (flow.precedes(earlier, i)) {
      stand_in[result] = program.code[earlier].result;
      instruction = {&operation_of(Opcode::kCopy), result, {stand_in[result]}, {}};
    } else {
      earlier = i;
    }
  }
  program.output = stand_in[program.output];
}

}  // namespace buffon
