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

double* Tape::record(Unit& unit, std::size_t count) {
  const std::size_t start = saved_count_;
  saved_count_ += padded(count);
  if (saved_count_ > saved_.size()) {
    if (saved_count_ > kMaxSaved) refuse_growth();
    saved_.resize(saved_count_);
  }
  link(nullptr, nullptr, static_cast<double>(start), nullptr, 0);
  next_[-1].unit = &unit;
  return saved_.data() + start;
}

void Tape::clear() {
  next_ = entries_.data();
  saved_count_ = 0;
}

// What a link passes to `first` waits in a register, since the next link often takes it at once.
void Tape::sweep() {
  double* owed_to = &sink_;
  double owed = 0;
  for (const Entry *entry = next_, *begin = entries_.data(); entry != begin;) {
    --entry;
    double* const from = entry->from;
    if (from != owed_to) {
      *owed_to += owed;
      owed_to = &sink_;
      owed = 0;
      if (from == nullptr) {
        entry->unit->pull(saved_.data() + static_cast<std::size_t>(entry->first_slope));
        continue;
      }
    }
    const double seed = *from + owed;
    *from = 0;
    owed_to = entry->first;
    owed = seed * entry->first_slope;
    double second = seed * entry->second_slope;
    if (std::isunordered(owed, second)) {
      owed = chain_product(seed, entry->first_slope);
      second = chain_product(seed, entry->second_slope);
    }
    if (entry->second != &sink_) *entry->second += second;
  }
  *owed_to += owed;
}

}  // namespace buffon
