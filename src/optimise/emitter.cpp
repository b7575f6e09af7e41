#include "optimise/emitter.h"

#include <cstring>

#include "program/subscript.h"
#include "simd/buffer.h"

namespace buffon {
namespace {

constexpr std::size_t kMaxEmitted = 600;
constexpr std::size_t kMaxComputed = std::size_t{1} << 26;  // numbers in new constants

std::uint64_t bits_of(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}

}  // namespace

Slot Emitter::number(double value) {
  const auto [entry, is_new] = scalars_.emplace(bits_of(value), kNoSlot);
  if (is_new) entry->second = program_.add_constant(&value, 1);
  return entry->second;
}

Slot Emitter::numbers(const double* values, std::size_t count) {
  const auto is_like_first = [&](double x) { return bits_of(x) == bits_of(values[0]); };
  if (std::all_of(values, values + count, is_like_first)) return number(values[0]);
  if ((computed_ += count) > kMaxComputed) throw CannotVectorise{};
  return program_.add_constant(values, count);
}

bool Emitter::is_number(Slot slot, double value) const {
  return program_.is_constant(slot) && program_.size(slot) == 1 &&
         *program_.constant(slot) == value;
}

Slot Emitter::apply(const Operation& operation, const std::vector<Slot>& operands) {
  std::size_t size = 1;
  bool is_known = true;
  std::array<Span, kMaxOperands + 1> spans{};
  for (std::size_t k = 0; k < operands.size(); ++k) {
    const std::size_t own_size = program_.size(operands[k]);
    size = std::max(size, own_size);
    is_known &= program_.is_constant(operands[k]);
    spans[k + 1] = {const_cast<double*>(program_.constant(operands[k])),
                    own_size == 1 ? Span::Kind::kScalar : Span::Kind::kWhole};
  }
  if (!is_known) return emit(operation, size, operands);
  const Buffer result(size);
  spans[0] = {result.data(), Span::Kind::kWhole};
  operation.kernels().value(spans.data(), 0, size);
  return numbers(result.data(), size);
}

Slot Emitter::gather(Slot source, Slot index) {
  const std::size_t size = program_.size(index);
  const Operation& gather = operation_of(Opcode::kGather);
  if (!is_fixed_inside(program_, index, source)) return emit(gather, size, {source, index});
  const double* positions = program_.constant(index);
  bool takes_all = size == program_.size(source);
  for (std::size_t i = 0; i < size && takes_all; ++i) {
    takes_all = positions[i] == static_cast<double>(i + 1);
  }
  if (takes_all && !program_.is_writable(source)) return source;
  if (!program_.is_constant(source)) return emit(gather, size, {source, index});
  std::vector<double> values(size);
  for (std::size_t i = 0; i < size; ++i) {
    values[i] = program_.constant(source)[offset_of(positions[i])];
  }
  return numbers(values.data(), size);
}

void Emitter::write(Opcode opcode, Slot result, const std::vector<Slot>& operands) {
  code_.push_back({&operation_of(opcode), result, operands, {}});
}

void Emitter::trap_on(Slot count, int unused_label) {
  code_.push_back({&operation_of(Opcode::kJumpUnless), kNoSlot, {count}, {unused_label}});
  write(Opcode::kTrap, kNoSlot, {});
  code_.push_back({&operation_of(Opcode::kLabel), kNoSlot, {}, {unused_label}});
}

Slot Emitter::emit(const Operation& operation, std::size_t size,
                   const std::vector<Slot>& operands) {
  if (code_.size() >= kMaxEmitted) throw CannotVectorise{};
  program_.slots.push_back({size, nullptr});
  return code_.emplace_back(Instruction{&operation, program_.slots.size() - 1, operands, {}})
      .result;
}

}  // namespace buffon
