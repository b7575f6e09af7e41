// What an operation declares about itself for the optimiser and the engine, which never use names.
#pragma once

namespace buffon {

// Only the operations that the optimiser or the engine must recognise or emit have an opcode.
enum class Opcode {
  kOther,
  kCopy,
  kAdd,
  kSubtract,
  kMultiply,
  kLog,
  kLog1p,
  kPooledLog,
  kPooledLog1p,
  kEqual,
  kNotEqual,
  kIsTrue,
  kIsNa,
  kSelect,
  kSum,
  kGather,
  kStore,
  kMatrixProduct,
  kLabel,
  kJump,
  kJumpUnless,
  kTrap
};

// Up to signs, the result is a + b or a alone (kSum), a * b or a * b + c (kProduct), or a / b.
enum class Linearity { kNone, kSum, kProduct, kQuotient };

}  // namespace buffon
