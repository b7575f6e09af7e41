#include "program/tape.h"

#include <algorithm>

#include "math/numbers.h"
#include "parallel/failure.h"
#include "program/step.h"

namespace buffon {
namespace {

// Each limit is about a gigabyte. A loop that never ends would otherwise take all memory.
constexpr std::size_t kMaxEntries = std::size_t{1} << 25;
constexpr std::size_t kMaxSaved = std::size_t{1} << 27;

[[noreturn]] void refuse_growth() {
  throw Failure("too_large",
                "The gradient needs more than a gigabyte to record one evaluation.\n"
                "Does a loop in the function never end?");
}

}  // namespace

void Tape::grow() {
  const std::ptrdiff_t used = next_ - entries_.data();
  if (entries_.size() >= kMaxEntries) refuse_growth();
  entries_.resize(std::max<std::size_t>(2 * entries_.size(), 1024));
  next_ = entries_.data() + used;
  end_ = entries_.data() + entries_.size();
}

double* Tape::record_node(VectorNode& node, std::size_t count) {
  const std::size_t start = saved_count_;
  saved_count_ += padded(count);
  if (saved_count_ > saved_.size()) {
    if (saved_count_ > kMaxSaved) refuse_growth();
    saved_.resize(saved_count_);
  }
  record(nullptr, nullptr, static_cast<double>(start), nullptr, 0);
  next_[-1].node = &node;
  return saved_.data() + start;
}

// The addition to `first` stays pending in a register, because the next entry often needs it.
void Tape::backward() {
  double* pending_to = &sink_;
  double pending = 0;
  for (const Entry *entry = next_, *begin = entries_.data(); entry != begin;) {
    --entry;
    double* const from = entry->from;
    if (from != pending_to) {
      *pending_to += pending;
      pending_to = &sink_;
      pending = 0;
      if (from == nullptr) {
        entry->node->backward(saved_.data() + static_cast<std::size_t>(entry->first_partial));
        continue;
      }
    }
    const double seed = *from + pending;
    *from = 0;
    pending_to = entry->first;
    pending = seed * entry->first_partial;
    double second = seed * entry->second_partial;
    if (std::isunordered(pending, second)) {
      pending = chain_product(seed, entry->first_partial);
      second = chain_product(seed, entry->second_partial);
    }
    if (entry->second != &sink_) *entry->second += second;
  }
  *pending_to += pending;
}

}  // namespace buffon
