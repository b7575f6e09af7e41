#include <utility>

#include "optimise/flow.h"
#include "optimise/passes.h"
#include "program/subscript.h"

namespace buffon {
namespace {

class Hoister {
 public:
  Hoister(const Program& program, const Flow& flow)
      : program_(program), flow_(flow), left_(program.code.size()) {
    // Until the first jump that does not trap, every instruction of a loop runs if the loop does.
    for (std::size_t i = 0, last = 0; i < program.code.size(); ++i) {
      last_jump_.push_back(last);
      if (program.code[i].operation->is_jump() && !flow.leads_to_trap(i)) last = i;
    }
  }

  // The outermost loop that the instruction can leave, or null. Call this for positions in order.
  const Loop* loop_to_leave(std::size_t position) {
    const Instruction& instruction = program_.code[position];
    if (instruction.result == kNoSlot || instruction.operation->draws() ||
        !flow_.is_single_assignment(instruction.result)) {
      return nullptr;
    }
    for (const Loop* loop = flow_.loop_at(position); loop != nullptr; loop = loop->outer) {
      const auto changes = [&](Slot operand) { return changes_in(operand, *loop); };
      if (std::any_of(instruction.operands.begin(), instruction.operands.end(), changes)) break;
      if (last_jump_[position] > loop->head && !can_speculate(instruction)) break;
      left_[position] = loop;
    }
    return left_[position];
  }

 private:
  bool changes_in(Slot slot, const Loop& loop) const {
    if (!flow_.is_written_in(slot, loop)) return false;
    const Loop* left = left_[flow_.writers(slot)[0]];
    return left == nullptr || left->head > loop.head;
  }

  // Whether the instruction is cheap and cannot trap, so that it may run speculatively.
  bool can_speculate(const Instruction& instruction) const {
    if (program_.size(instruction.result) > 1) return false;
    if (instruction.operation->kind == Kind::kElementwise) return true;
    return instruction.operation->is(Opcode::kGather) &&
           is_fixed_inside(program_, instruction.operands[1], instruction.operands[0]);
  }

  const Program& program_;
  const Flow& flow_;
  std::vector<const Loop*> left_;
  std::vector<std::size_t> last_jump_;
};

}  // namespace

void hoist_invariants(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured() || flow.loops().empty()) return;
  Hoister hoister(program, flow);
  // A hoisted instruction goes just before the head, and the others stay in their order.
  std::vector<std::pair<std::size_t, std::size_t>> places;
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    const Loop* left = hoister.loop_to_leave(i);
    places.emplace_back(left != nullptr ? 2 * left->head : 2 * i + 1, i);
  }
  std::sort(places.begin(), places.end());
  std::vector<Instruction> code;
  code.reserve(places.size());
  for (const auto& [place, position] : places) code.push_back(std::move(program.code[position]));
  program.code = std::move(code);
}

}  // namespace buffon
