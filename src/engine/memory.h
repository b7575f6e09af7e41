#pragma once

#include <vector>

#include "engine/execution-plan.h"
#include "engine/redzones.h"
#include "simd/buffer.h"

namespace buffon {

// kMemoised gives values like kValue, but skips long stages whose inputs have not changed.
enum class RunMode { kValue, kMemoised, kGradient };

// One thread's slots, and for a gradient their adjoints. Constant vectors stay in the plan.
class Memory {
 public:
  // The maximum number of elements that a fused stage processes at a time.
  static constexpr std::size_t kTile = 512;

  Memory(const ExecutionPlan& plan, RunMode mode)
      : program_(plan.program()), offsets_(program_.slots.size()) {
    const auto has_room = [&](Slot slot) { return !is_in_plan(slot) && !plan.is_internal(slot); };
    std::size_t total = 0;
    for (const bool scalars : {true, false}) {
      for (Slot slot = 0; slot < offsets_.size(); ++slot) {
        if ((program_.size(slot) == 1) != scalars || !has_room(slot)) continue;
        offsets_[slot] = total;
        total += room(slot) + redzone(slot);
      }
      total = padded(total);
    }
    to_adjoint_ = mode == RunMode::kGradient ? static_cast<std::ptrdiff_t>(total) : 0;
    values_ = Buffer(total + to_adjoint_);
    for (Slot slot = 0; slot < offsets_.size(); ++slot) {
      if (has_room(slot)) {
        poison_redzone(at(slot) + room(slot), redzone(slot));
        poison_redzone(adjoint(slot) + room(slot), redzone(slot));
      }
      if (program_.is_constant(slot) && has_room(slot)) {
        *at(slot) = *program_.constant(slot);
      } else if (plan.coordinate(slot) != kNoSlot) {
        offsets_[slot] = offsets_[kPointSlot] + plan.coordinate(slot);
      }
    }
  }

  // The cast is safe because validate() refuses a program that writes to a constant.
  double* at(Slot slot) const {
    return is_in_plan(slot) ? const_cast<double*>(program_.constant(slot))
                            : values_.data() + offsets_[slot];
  }
  double* adjoint(Slot slot) const { return at(slot) + to_adjoint_; }
  std::ptrdiff_t to_adjoint() const { return to_adjoint_; }

  // Scratch buffers of one tile, reused by all stages. Each thread's chunk has its own set.
  double* tile(std::size_t chunk, std::size_t index) {
    if (tiles_.size() <= chunk) tiles_.resize(chunk + 1);
    while (tiles_[chunk].size() <= index) tiles_[chunk].emplace_back(kTile);
    return tiles_[chunk][index].data();
  }

 private:
  bool is_in_plan(Slot slot) const { return program_.is_constant(slot) && program_.size(slot) > 1; }
  std::size_t room(Slot slot) const {
    return program_.size(slot) == 1 ? 1 : padded(program_.size(slot));
  }
  std::size_t redzone(Slot slot) const {
    return redzone_size(program_.size(slot) == 1 ? 1 : kWidestVector);
  }

  const Program& program_;
  std::vector<std::size_t> offsets_;
  std::ptrdiff_t to_adjoint_;
  Buffer values_;
  std::vector<std::vector<Buffer>> tiles_;
};

}  // namespace buffon
