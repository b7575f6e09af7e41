#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "optimise/iterations.h"
#include "optimise/passes.h"

namespace buffon {
namespace {

constexpr double kMinIterations = 8;
// To bound the memory, a loop with more iterations than this needs data that are at least as long.
constexpr std::size_t kMaxIterationsWithoutData = 4096;
constexpr std::size_t kMaxFollowed = 5000;

// The translator ends a `for` with these three instructions, and then a jump to the head:
// t <- not_equal(i, last); jump_unless(t) to the exit; i <- add(i, step).
constexpr std::size_t kLatchLength = 3;

struct Induction {
  Slot counter;
  std::vector<double> positions;
};

std::optional<Induction> find_induction(const Program& program, const Flow& flow, const Loop& loop,
                                        std::size_t max_iterations) {
  if (loop.end <= loop.head + kLatchLength) return {};
  const Instruction* latch = &program.code[loop.end - kLatchLength];
  const Slot counter = latch[2].result;
  const auto is = [&](std::size_t k, Opcode opcode, Slot operand) {
    return latch[k].operation->is(opcode) && latch[k].operands[0] == operand;
  };
  if (!is(0, Opcode::kNotEqual, counter) || !is(1, Opcode::kJumpUnless, latch[0].result) ||
      !is(2, Opcode::kAdd, counter) || !latch[3].operation->is(Opcode::kJump) ||
      program.size(counter) > 1 || flow.destination(loop.end - 2) <= loop.end) {
    return {};
  }
  const std::vector<std::size_t>& writers = flow.writers(counter);
  const auto increment = std::lower_bound(writers.begin(), writers.end(), loop.head);
  if (increment == writers.begin() || *increment != loop.end - 1) return {};
  for (std::size_t i = increment[-1]; i < loop.head; ++i) {
    if (program.code[i].operation->is(Opcode::kLabel)) return {};
  }
  const Instruction& start = program.code[increment[-1]];
  if (!start.operation->is(Opcode::kCopy)) return {};

  const auto whole = [&](Slot slot) {
    const double x = program.is_constant(slot) ? *program.constant(slot) : NAN;
    return x == std::floor(x) && std::fabs(x) < 1e15 ? x : NAN;
  };
  const double first = whole(start.operands[0]);
  const double step = whole(latch[2].operands[1]);
  const double iterations = (whole(latch[0].operands[1]) - first) * step + 1;
  if (!(std::fabs(step) == 1 && iterations >= kMinIterations &&
        iterations <= static_cast<double>(max_iterations))) {
    return {};
  }
  Induction induction{counter, std::vector<double>(static_cast<std::size_t>(iterations))};
  for (std::size_t i = 0; i < induction.positions.size(); ++i) {
    induction.positions[i] = first + step * static_cast<double>(i);
  }
  return induction;
}

// If-conversion: follows the body's control flow for all iterations at once, with masks. Iterations
// that jump wait at their label. A jump that all take is followed, which unrolls inner loops.
class Vectoriser {
 public:
  Vectoriser(Program& program, const Flow& flow, const Loop& loop, const Induction& induction)
      : flow_(flow),
        loop_(loop),
        emitter_(program),
        iterations_(emitter_, flow, loop, induction.positions.size()),
        inner_iterations_left_(induction.positions.size()),
        path_(iterations_.begin(induction.counter, emitter_.numbers(induction.positions.data(),
                                                                    induction.positions.size()))),
        traps_(emitter_.number(0)) {}

  std::vector<Instruction> run(int unused_label) {
    const std::vector<Instruction>& code = emitter_.program().code;
    const std::size_t exit = loop_.end - kLatchLength + 1;
    std::size_t followed = 0;
    for (std::size_t position = loop_.head; position < exit;) {
      if (++followed > kMaxFollowed) throw CannotVectorise{};
      position = follow(position);
    }
    if (!path_) throw CannotVectorise{};
    const Slot traps = emitter_.is_number(traps_, 0) ? kNoSlot : emitter_.sum(traps_);
    iterations_.finish(*path_);
    if (traps != kNoSlot) emitter_.trap_on(traps, unused_label);
    emitter_.code().push_back({&operation_of(Opcode::kJump), kNoSlot, {}, code[exit].settings});
    return std::move(emitter_.code());
  }

 private:
  // Returns the next position.
  std::size_t follow(std::size_t position) {
    if (auto waiting = waiting_.extract(position)) merge(path_, std::move(waiting.mapped()));
    const Instruction& instruction = emitter_.program().code[position];
    const Opcode opcode = instruction.operation->opcode;
    if (!path_ || opcode == Opcode::kLabel) return position + 1;
    if (opcode == Opcode::kTrap || (opcode == Opcode::kJump && flow_.leads_to_trap(position))) {
      note_traps(path_->mask);
      path_.reset();
    } else if (opcode == Opcode::kJump) {
      return jump(flow_.destination(position), position);
    } else if (opcode == Opcode::kJumpUnless) {
      return branch(iterations_.row(*path_, instruction.operands[0]), position);
    } else {
      iterations_.run(instruction, *path_);
    }
    return position + 1;
  }

  std::size_t jump(std::size_t destination, std::size_t position) {
    if (destination > position) {
      if (path_) wait_at(destination, std::move(*path_));
      path_.reset();
      return position + 1;
    }
    // An inner loop with more iterations than this one is the better loop to vectorise.
    if (destination == loop_.head || inner_iterations_left_-- == 0) throw CannotVectorise{};
    return destination;
  }

  std::size_t branch(Slot condition, std::size_t position) {
    if (!path_) return position + 1;
    const Slot mask = path_->mask;
    const Slot holds = emitter_.apply(Opcode::kIsTrue, {condition});
    if (flow_.leads_to_trap(position)) {
      note_traps(both(mask, emitter_.apply(Opcode::kEqual, {holds, emitter_.number(0)})));
      return position + 1;
    }
    note_traps(both(mask, emitter_.apply(Opcode::kIsNa, {condition})));
    const Slot staying = both(mask, holds);
    if (staying == mask) return position + 1;
    const std::size_t destination = flow_.destination(position);
    if (emitter_.is_number(staying, 0)) return jump(destination, position);
    if (destination < position) throw CannotVectorise{};
    IterationPath leaving = *path_;
    leaving.mask = emitter_.apply(Opcode::kSubtract, {mask, staying});
    parent_mask_[std::minmax(staying, leaving.mask)] = mask;
    if (!emitter_.is_number(leaving.mask, 0)) wait_at(destination, std::move(leaving));
    path_->mask = staying;
    return position + 1;
  }

  void wait_at(std::size_t label, IterationPath path) {
    if (label >= loop_.end) throw CannotVectorise{};
    merge(waiting_[label], std::move(path));
  }

  void merge(std::optional<IterationPath>& path, std::optional<IterationPath> other) {
    if (!path || !other) {
      if (other) path = std::move(other);
      return;
    }
    iterations_.merge(*path, *other);
    const auto parent = parent_mask_.find(std::minmax(path->mask, other->mask));
    path->mask = parent != parent_mask_.end()
                     ? parent->second
                     : emitter_.apply(Opcode::kAdd, {path->mask, other->mask});
  }

  Slot both(Slot a, Slot b) {
    if (emitter_.is_number(a, 1) || emitter_.is_number(b, 0)) return b;
    return emitter_.is_number(b, 1) ? a : emitter_.apply(Opcode::kMultiply, {a, b});
  }

  // A trap abandons the evaluation, so it can be delayed until all iterations are done.
  void note_traps(Slot mask) {
    if (emitter_.is_number(mask, 0)) return;
    traps_ = emitter_.is_number(traps_, 0) ? mask : emitter_.apply(Opcode::kAdd, {traps_, mask});
  }

  const Flow& flow_;
  const Loop& loop_;
  Emitter emitter_;
  Iterations iterations_;
  std::size_t inner_iterations_left_;
  std::optional<IterationPath> path_;
  Slot traps_;
  std::map<std::size_t, std::optional<IterationPath>> waiting_;
  std::map<std::pair<Slot, Slot>, Slot> parent_mask_;
};

}  // namespace

void vectorise_loops(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured() || flow.loops().empty()) return;
  std::size_t max_iterations = kMaxIterationsWithoutData;
  for (const SlotInfo& slot : program.slots) max_iterations = std::max(max_iterations, slot.size);
  std::set<int> labels;
  for (const Instruction& instruction : program.code) {
    if (instruction.operation->is(Opcode::kLabel)) labels.insert(instruction.settings[0]);
  }

  std::vector<Instruction> code;
  int label = 0;
  for (std::size_t i = 0; i < program.code.size(); ++i) {
    code.push_back(program.code[i]);
    const Loop* loop = flow.loop_at(i);
    if (loop == nullptr || loop->head != i) continue;
    const std::optional<Induction> induction = find_induction(program, flow, *loop, max_iterations);
    if (!induction) continue;
    while (labels.count(++label) > 0) {
    }
    const std::size_t slots = program.slots.size();
    try {
      const std::vector<Instruction> body = Vectoriser(program, flow, *loop, *induction).run(label);
      code.insert(code.end(), body.begin(), body.end());
      i = loop->end;
    } catch (const CannotVectorise&) {
      program.slots.resize(slots);
    }
  }
  program.code = std::move(code);
}

}  // namespace buffon
