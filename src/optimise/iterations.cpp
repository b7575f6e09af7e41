#include "optimise/iterations.h"

#include "program/subscript.h"

namespace buffon {

// A slot that the loop writes only by stores is an array. It gets accesses, and no value.
IterationPath Iterations::begin(Slot counter, Slot positions) {
  IterationPath path{emitter_.number(1), {}, {}};
  for (std::size_t i = loop_.head; i < loop_.end; ++i) {
    const Slot slot = program_.code[i].result;
    if (slot == kNoSlot || program_.code[i].operation->updates_result()) continue;
    path.values[slot] =
        program_.size(slot) == 1 ? IterationValue{{emitter_.number(0)}, slot} : IterationValue{};
  }
  path.values[counter] = {{positions}};
  return path;
}

void Iterations::run(const Instruction& instruction, IterationPath& path) {
  const Operation& operation = *instruction.operation;
  const std::vector<Slot>& operands = instruction.operands;
  if (operation.updates_result()) return store(instruction, path);
  IterationValue value;
  if (operation.kind == Kind::kElementwise) {
    value = elementwise(instruction, path);
  } else if (operation.kind == Kind::kSum) {
    value.rows = {row(path, operands[0])};
    for (std::size_t j = 1; j < short_size(operands[0]); ++j) {
      value.rows[0] = emitter_.apply(Opcode::kAdd, {value.rows[0], row(path, operands[0], j)});
    }
  } else if (operation.is(Opcode::kGather)) {
    for (std::size_t j = 0; j < short_size(operands[1]); ++j) {
      value.rows.push_back(read(operands[0], row(path, operands[1], j), path));
    }
  } else {
    throw CannotVectorise{};
  }
  path.values[instruction.result] = value;
}

Slot Iterations::row(const IterationPath& path, Slot slot, std::size_t element) {
  if (program_.size(slot) == 1) element = 0;
  if (!varies(slot)) {
    if (program_.size(slot) == 1) return slot;
    return emitter_.gather(slot, emitter_.number(static_cast<double>(element + 1)));
  }
  const auto found = path.values.find(slot);
  if (found == path.values.end() || found->second.rows.empty() || found->second.base != kNoSlot) {
    throw CannotVectorise{};
  }
  return found->second.rows[element];
}

// A long vector uses SIMD anyway, so unrolling it into rows would not pay.
std::size_t Iterations::short_size(Slot slot) const {
  constexpr std::size_t kMaxSize = 32;
  if (program_.size(slot) > std::min(kMaxSize, count_)) throw CannotVectorise{};
  return program_.size(slot);
}

IterationValue Iterations::elementwise(const Instruction& instruction, const IterationPath& path) {
  const std::vector<Slot>& operands = instruction.operands;
  for (std::size_t k = 0; k < operands.size(); ++k) {
    const auto found = path.values.find(operands[k]);
    if (found != path.values.end() && found->second.base != kNoSlot) {
      return accumulate(instruction, k, path);
    }
  }
  IterationValue value;
  for (std::size_t j = 0; j < short_size(instruction.result); ++j) {
    std::vector<Slot> rows;
    rows.reserve(operands.size());
    for (const Slot operand : operands) rows.push_back(row(path, operand, j));
    const bool copies = instruction.operation->is(Opcode::kCopy);
    value.rows.push_back(copies ? rows[0] : emitter_.apply(*instruction.operation, rows));
  }
  return value;
}

// Operand `total` is a running sum, to which the instruction may only add.
IterationValue Iterations::accumulate(const Instruction& instruction, std::size_t total,
                                      const IterationPath& path) {
  const Operation& operation = *instruction.operation;
  if ((operation.elementwise.unit_derivatives >> total & 1) == 0 ||
      program_.size(instruction.result) > 1) {
    throw CannotVectorise{};
  }
  const IterationValue& before = path.values.at(instruction.operands[total]);
  if (operation.is(Opcode::kCopy)) return before;
  std::vector<Slot> rows;
  for (std::size_t k = 0; k < operation.arity; ++k) {
    rows.push_back(k == total ? before.rows[0] : row(path, instruction.operands[k]));
  }
  const bool is_first = operation.is(Opcode::kAdd) && emitter_.is_number(rows[total], 0);
  return {{is_first ? rows[1 - total] : emitter_.apply(operation, rows)}, before.base};
}

Slot Iterations::read(Slot source, Slot index, const IterationPath& path) {
  const bool is_safe = is_fixed_inside(program_, index, source);
  if (!varies(source)) {
    // The iterations that are masked out get a safe index, so that they cannot trap.
    if (!is_safe && !emitter_.is_number(path.mask, 1)) {
      index = emitter_.apply(Opcode::kSelect, {path.mask, index, emitter_.number(1)});
    }
    return emitter_.gather(source, index);
  }
  if (path.values.count(source) == 0) return stored_at(path, access_of(source, index));
  if (!is_safe || program_.size(index) > 1) throw CannotVectorise{};
  return row(path, source, offset_of(*program_.constant(index)));
}

void Iterations::store(const Instruction& instruction, IterationPath& path) {
  const Slot array = instruction.result;
  for (std::size_t j = 0; j < short_size(instruction.operands[1]); ++j) {
    const Slot values = row(path, instruction.operands[0], j);
    const Slot index = row(path, instruction.operands[1], j);
    if (path.values.count(array) == 0) {
      path.stored[access_of(array, index)] = values;
      continue;
    }
    row(path, array);  // throws unless this iteration has written the whole array
    if (!is_fixed_inside(program_, index, array) || program_.size(index) > 1)
      throw CannotVectorise{};
    path.values[array].rows[offset_of(*program_.constant(index))] = values;
  }
}

// Two iterations must not touch the same element, so accesses must be identical or disjoint.
std::size_t Iterations::access_of(Slot array, Slot index) {
  if (!is_fixed_inside(program_, index, array) || program_.size(index) == 1)
    throw CannotVectorise{};
  const double* positions = program_.constant(index);
  for (std::size_t k = 0; k < accesses_.size(); ++k) {
    const double* known = program_.constant(accesses_[k].index);
    if (accesses_[k].array == array && std::equal(known, known + count_, positions)) return k;
  }
  std::vector<bool>& taken = taken_[array];
  taken.resize(program_.size(array));
  for (std::size_t i = 0; i < count_; ++i) {
    if (taken[offset_of(positions[i])]) throw CannotVectorise{};
    taken[offset_of(positions[i])] = true;
  }
  accesses_.push_back({array, index, emitter_.gather(array, index)});
  return accesses_.size() - 1;
}

Slot Iterations::stored_at(const IterationPath& path, std::size_t access) const {
  const auto found = path.stored.find(access);
  return found != path.stored.end() ? found->second : accesses_[access].initial_values;
}

void Iterations::merge(IterationPath& path, const IterationPath& other) {
  const auto either = [&](Slot own, Slot others) {
    return own == others ? own : emitter_.apply(Opcode::kSelect, {other.mask, others, own});
  };
  for (auto& [slot, value] : path.values) {
    const IterationValue& others = other.values.at(slot);
    if (value.base != others.base || value.rows.size() != others.rows.size()) value = {};
    for (std::size_t j = 0; j < value.rows.size(); ++j) {
      value.rows[j] = either(value.rows[j], others.rows[j]);
    }
  }
  for (std::size_t access = 0; access < accesses_.size(); ++access) {
    path.stored[access] = either(stored_at(path, access), stored_at(other, access));
  }
}

bool Iterations::is_read_later(Slot slot) const {
  const std::vector<std::size_t>& readers = flow_.readers(slot);
  return !readers.empty() && !(loop_.contains(readers[0]) && loop_.contains(readers.back()));
}

void Iterations::finish(const IterationPath& path) {
  const Slot count = emitter_.number(static_cast<double>(count_));
  for (const auto& [slot, value] : path.values) {
    if (!is_read_later(slot)) continue;
    if (value.base == slot) {
      const Slot terms = value.rows[0];
      const Slot total = program_.size(terms) > 1
                             ? emitter_.sum(terms)
                             : emitter_.apply(Opcode::kMultiply, {terms, count});
      emitter_.write(Opcode::kAdd, slot, {slot, total});
      continue;
    }
    for (std::size_t j = 0; j < program_.size(slot); ++j) {
      Slot last = row(path, slot, j);
      if (program_.size(last) > 1) last = emitter_.gather(last, count);
      if (program_.size(slot) == 1) {
        emitter_.write(Opcode::kCopy, slot, {last});
      } else {
        emitter_.write(Opcode::kStore, slot, {last, emitter_.number(static_cast<double>(j + 1))});
      }
    }
  }
  for (const auto& [access, values] : path.stored) {
    emitter_.write(Opcode::kStore, accesses_[access].array, {values, accesses_[access].index});
  }
}

}  // namespace buffon
