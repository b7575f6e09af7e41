#include "program/operation.h"

#include <unordered_map>

namespace buffon {
namespace {

std::vector<Operation> basic_operations() {
  return {{"sum", Kind::kSum, 1, 0, 0b1},
          {"label", Kind::kLabel, 0, 1, 0},
          {"jump", Kind::kJump, 0, 1, 0},
          {"jump_unless", Kind::kJumpUnless, 1, 1, 0},
          {"trap", Kind::kTrap, 0, 0, 0}};
}

std::unordered_map<std::string_view, Operation> all_operations() {
  std::unordered_map<std::string_view, Operation> table;
  for (const auto part : {basic_operations, elementwise_operations, vector_operations,
                          matrix_operations, random_operations}) {
    for (const Operation& operation : part()) table.emplace(operation.name, operation);
  }
  return table;
}

}  // namespace

const Operation& find_operation(std::string_view name) {
  static const auto table = all_operations();
  const auto found = table.find(name);
  if (found == table.end()) refuse_program("it has an unknown operation");
  return found->second;
}

const ElementwiseKernels& Operation::kernels() const {
  return elementwise.kernels.value != nullptr ? elementwise.kernels : *buffon::kernels().find(name);
}

Shapes shapes_of(const Program& program, const Instruction& instruction) {
  const std::size_t result = instruction.result == kNoSlot ? 0 : program.size(instruction.result);
  Shapes shapes{result, {}, instruction.settings.data()};
  for (std::size_t k = 0; k < instruction.operands.size(); ++k) {
    shapes.operands[k] = program.size(instruction.operands[k]);
  }
  return shapes;
}

}  // namespace buffon
