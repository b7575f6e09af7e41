#include "program/program.h"

#include <algorithm>
#include <string>
#include <unordered_map>

#include "parallel/failure.h"
#include "program/operation.h"
#include "simd/buffer.h"

namespace buffon {
namespace {

constexpr std::size_t kMaxInstructions = 200000;
constexpr std::size_t kMaxElements = std::numeric_limits<int>::max();

void require(bool condition, const char* reason) {
  if (!condition) refuse_program(reason);
}

bool sizes_fit(const Program& program, const Instruction& instruction) {
  const Shapes shapes = shapes_of(program, instruction);
  switch (instruction.operation->kind) {
    case Kind::kElementwise:
      return shapes.operands_recycle();
    case Kind::kSum:
      return shapes.result == 1;
    case Kind::kArray:
      return instruction.operation->array.fits(shapes);
    default:
      return !instruction.operation->is(Opcode::kJumpUnless) || shapes.operands[0] == 1;
  }
}

void validate_instruction(const Program& program, const Instruction& instruction) {
  const Operation& operation = *instruction.operation;
  require(instruction.operands.size() == operation.arity, "an instruction has the wrong operands");
  require(instruction.settings.size() == operation.settings,
          "an instruction has the wrong settings");
  for (const Slot operand : instruction.operands) {
    require(operand < program.slots.size(), "an operand does not exist");
    require(operand != instruction.result, "an instruction overwrites its operand");
  }
  if (operation.is_control()) {
    require(instruction.result == kNoSlot, "a jump has a result");
  } else {
    require(instruction.result < program.slots.size() && program.is_writable(instruction.result),
            "a result has no writable slot");
  }
  require(sizes_fit(program, instruction), "the sizes of an instruction do not fit");
}

}  // namespace

// The padding repeats a real element, so that it seldom sends a kernel down its slow path.
Slot Program::add_constant(const double* values, std::size_t count) {
  const auto buffer = std::make_shared<const Buffer>(count);
  double* const first = buffer->data();
  std::fill(std::copy_n(values, count, first), first + padded(count), *values);
  slots.push_back({count, {buffer, first}});
  return slots.size() - 1;
}

void refuse_program(const char* reason) {
  throw Failure("bad_program", std::string("The translated function is damaged: ") + reason +
                                   ".\nTranslate the function again.");
}

std::vector<std::size_t> jump_destinations(const std::vector<Instruction>& code) {
  std::unordered_map<int, std::size_t> labels;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (!code[i].operation->is(Opcode::kLabel)) continue;
    require(labels.emplace(code[i].settings[0], i).second, "a label is repeated");
  }
  std::vector<std::size_t> destinations(code.size());
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (!code[i].operation->is_jump()) continue;
    const auto label = labels.find(code[i].settings[0]);
    require(label != labels.end(), "a jump has no label");
    destinations[i] = label->second;
  }
  return destinations;
}

void validate(const Program& program) {
  require(program.code.size() <= kMaxInstructions, "it is too long");
  require(program.output < program.slots.size(), "it has no result");
  require(!program.is_constant(kPointSlot), "its argument is a constant");
  for (const SlotInfo& slot : program.slots) {
    require(slot.size >= 1 && slot.size <= kMaxElements, "a slot has an impossible size");
  }
  for (const Instruction& instruction : program.code) validate_instruction(program, instruction);
  jump_destinations(program.code);
}

}  // namespace buffon
