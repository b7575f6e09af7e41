#include "program/operation.h"

#include <stdexcept>
#include <unordered_map>

namespace buffon {
namespace {

std::vector<Operation> basic_operations() {
  return {{"sum", Kind::kSum, 1, 0, 0b1, {}, Opcode::kSum},
          {"label", Kind::kControl, 0, 1, 0, {}, Opcode::kLabel},
          {"jump", Kind::kControl, 0, 1, 0, {}, Opcode::kJump},
          {"jump_unless", Kind::kControl, 1, 1, 0, {}, Opcode::kJumpUnless},
          {"trap", Kind::kControl, 0, 0, 0, {}, Opcode::kTrap}};
}

struct OperationTable {
  OperationTable() {
    for (const auto part : {basic_operations, elementwise_operations, vector_operations,
                            matrix_operations, random_operations}) {
      for (const Operation& operation : part()) {
        const Operation* entry = &by_name.emplace(operation.name, operation).first->second;
        // A derived operation that inherits its opcode would be optimised as if it were its base.
        if (!entry->is(Opcode::kOther) && !by_opcode.emplace(entry->opcode, entry).second) {
          throw std::logic_error("Two operations have the same opcode.");
        }
      }
    }
  }

  std::unordered_map<std::string_view, Operation> by_name;
  std::unordered_map<Opcode, const Operation*> by_opcode;
};

const OperationTable& operation_table() {
  static const OperationTable table;
  return table;
}

}  // namespace

const Operation& find_operation(std::string_view name) {
  const auto found = operation_table().by_name.find(name);
  if (found == operation_table().by_name.end()) refuse_program("it has an unknown operation");
  return found->second;
}

const Operation& operation_of(Opcode opcode) { return *operation_table().by_opcode.at(opcode); }

const ElementwiseKernels& Operation::kernels() const {
  if (elementwise.kernels.value != nullptr) return elementwise.kernels;
  return buffon::kernels().elementwise[elementwise.simd_index];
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
