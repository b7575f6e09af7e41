#pragma once

#include <vector>

#include "engine/gaps.h"
#include "engine/plan.h"
#include "simd/buffer.h"

namespace buffon {

// kRemembering gives values, and skips long work whose inputs it has lately seen.
enum class Mode { kValue, kRemembering, kGradient };

// One thread's slots, and for a gradient their adjoints. Constant vectors stay in the plan.
class Memory {
 public:
  // The most elements that a fused stage takes at a time.
  static constexpr std::size_t kBlock = 512;

  Memory(const Plan& plan, Mode mode) : program_(plan.program()), offsets_(program_.slots.size()) {
    std::size_t total = 0;
    for (const bool scalars : {true, false}) {
      for (Slot slot = 0; slot < offsets_.size(); ++slot) {
        if ((program_.size(slot) == 1) != scalars || is_shared(slot) || plan.is_internal(slot))
          continue;
        offsets_[slot] = total;
        total += room(slot) + gap(slot);
      }
      total = padded(total);
    }
    to_adjoint_ = mode == Mode::kGradient ? static_cast<std::ptrdiff_t>(total) : 0;
    values_ = Buffer(total + to_adjoint_);
    for (Slot slot = 0; slot < offsets_.size(); ++slot) {
      const bool has_room = !is_shared(slot) && !plan.is_internal(slot);
      if (has_room) {
        mark_gap(at(slot) + room(slot), gap(slot));
        mark_gap(adjoint(slot) + room(slot), gap(slot));
      }
      if (program_.is_constant(slot) && has_room) {
        *at(slot) = *program_.constant(slot);
      } else if (plan.coordinate(slot) != kNoSlot) {
        offsets_[slot] = offsets_[kPointSlot] + plan.coordinate(slot);
      }
    }
  }

  // Nothing writes to a constant: validate() sees to that.
  double* at(Slot slot) const {
    return is_shared(slot) ? const_cast<double*>(program_.constant(slot))
                           : values_.data() + offsets_[slot];
  }
  double* adjoint(Slot slot) const { return at(slot) + to_adjoint_; }
  std::ptrdiff_t to_adjoint() const { return to_adjoint_; }

  // Buffers of one block, which all stages share. Each of a crew's shares has its own.
  double* block(std::size_t share, std::size_t index) {
    if (blocks_.size() <= share) blocks_.resize(share + 1);
    while (blocks_[share].size() <= index) blocks_[share].emplace_back(kBlock);
    return blocks_[share][index].data();
  }

 private:
  bool is_shared(Slot slot) const { return program_.is_constant(slot) && program_.size(slot) > 1; }
  std::size_t room(Slot slot) const {
    return program_.size(slot) == 1 ? 1 : padded(program_.size(slot));
  }
  std::size_t gap(Slot slot) const { return gap_of(program_.size(slot) == 1 ? 1 : kWidestVector); }

  const Program& program_;
  std::vector<std::size_t> offsets_;
  std::ptrdiff_t to_adjoint_;
  Buffer values_;
  std::vector<std::vector<Buffer>> blocks_;
};

}  // namespace buffon
