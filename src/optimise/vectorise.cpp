#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "optimise/passes.h"
#include "optimise/turns.h"

namespace buffon {
namespace {

constexpr double kMinTurns = 8;
constexpr std::size_t kTurnsBeyondData = 4096;  // so that no loop takes more memory than its data
constexpr std::size_t kMaxFollowed = 5000;

// The translator ends a `for` with: t <- not_equal(i, last); unless t go on; i <- add(i, step);
// go to the head.
constexpr std::size_t kEnding = 3;

struct Count {
  Slot counter;
  std::vector<double> positions;
};

std::optional<Count> count_of(const Program& program, const Flow& flow, const Loop& loop,
                              std::size_t most_turns) {
  if (loop.end <= loop.head + kEnding) return {};
  const Instruction* ending = &program.code[loop.end - kEnding];
  const Slot counter = ending[2].result;
  const auto is = [&](std::size_t k, Opcode opcode, Slot operand) {
    return ending[k].operation->is(opcode) && ending[k].operands[0] == operand;
  };
  if (!is(0, Opcode::kNotEqual, counter) || !is(1, Opcode::kJumpUnless, ending[0].result) ||
      !is(2, Opcode::kAdd, counter) || !ending[3].operation->is(Opcode::kJump) ||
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
  const double step = whole(ending[2].operands[1]);
  const double turns = (whole(ending[0].operands[1]) - first) * step + 1;
  if (!(std::fabs(step) == 1 && turns >= kMinTurns && turns <= static_cast<double>(most_turns))) {
    return {};
  }
  Count count{counter, std::vector<double>(static_cast<std::size_t>(turns))};
  for (std::size_t i = 0; i < count.positions.size(); ++i) {
    count.positions[i] = first + step * static_cast<double>(i);
  }
  return count;
}

// Follows the body's control for all turns at once. Where turns part, those that jump wait at their
// label. A jump that is the same for all is simply taken, which unrolls a short inner loop.
class Vectoriser {
 public:
  Vectoriser(Program& program, const Flow& flow, const Loop& loop, const Count& count)
      : flow_(flow),
        loop_(loop),
        emitter_(program),
        turns_(emitter_, flow, loop, count.positions.size()),
        inner_turns_left_(count.positions.size()),
        path_(turns_.begin(count.counter,
                           emitter_.numbers(count.positions.data(), count.positions.size()))),
        traps_(emitter_.number(0)) {}

  std::vector<Instruction> run(int unused_label) {
    const std::vector<Instruction>& code = emitter_.program().code;
    const std::size_t exit = loop_.end - kEnding + 1;
    std::size_t followed = 0;
    for (std::size_t position = loop_.head; position < exit;) {
      if (++followed > kMaxFollowed) throw GiveUp{};
      position = follow(position);
    }
    if (!path_) throw GiveUp{};
    const Slot traps = emitter_.is_number(traps_, 0) ? kNoSlot : emitter_.sum(traps_);
    turns_.finish(*path_);
    if (traps != kNoSlot) emitter_.trap_on(traps, unused_label);
    emitter_.code().push_back({&operation_of(Opcode::kJump), kNoSlot, {}, code[exit].settings});
    return std::move(emitter_.code());
  }

 private:
  // Returns the next position.
  std::size_t follow(std::size_t position) {
    if (auto waiting = waiting_.extract(position)) join(path_, std::move(waiting.mapped()));
    const Instruction& instruction = emitter_.program().code[position];
    const Opcode opcode = instruction.operation->opcode;
    if (!path_ || opcode == Opcode::kLabel) return position + 1;
    if (opcode == Opcode::kTrap || (opcode == Opcode::kJump && flow_.leads_to_trap(position))) {
      note_traps(path_->mask);
      path_.reset();
    } else if (opcode == Opcode::kJump) {
      return jump(flow_.destination(position), position);
    } else if (opcode == Opcode::kJumpUnless) {
      return branch(turns_.row(*path_, instruction.operands[0]), position);
    } else {
      turns_.run(instruction, *path_);
    }
    return position + 1;
  }

  std::size_t jump(std::size_t destination, std::size_t position) {
    if (destination > position) {
      if (path_) wait_at(destination, std::move(*path_));
      path_.reset();
      return position + 1;
    }
    // With more turns than this loop has, an inner loop makes the better vectors.
    if (destination == loop_.head || inner_turns_left_-- == 0) throw GiveUp{};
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
    if (destination < position) throw GiveUp{};
    TurnPath leaving = *path_;
    leaving.mask = emitter_.apply(Opcode::kSubtract, {mask, staying});
    parted_from_[std::minmax(staying, leaving.mask)] = mask;
    if (!emitter_.is_number(leaving.mask, 0)) wait_at(destination, std::move(leaving));
    path_->mask = staying;
    return position + 1;
  }

  void wait_at(std::size_t label, TurnPath path) {
    if (label >= loop_.end) throw GiveUp{};
    join(waiting_[label], std::move(path));
  }

  void join(std::optional<TurnPath>& path, std::optional<TurnPath> other) {
    if (!path || !other) {
      if (other) path = std::move(other);
      return;
    }
    turns_.merge(*path, *other);
    const auto parent = parted_from_.find(std::minmax(path->mask, other->mask));
    path->mask = parent != parted_from_.end()
                     ? parent->second
                     : emitter_.apply(Opcode::kAdd, {path->mask, other->mask});
  }

  Slot both(Slot a, Slot b) {
    if (emitter_.is_number(a, 1) || emitter_.is_number(b, 0)) return b;
    return emitter_.is_number(b, 1) ? a : emitter_.apply(Opcode::kMultiply, {a, b});
  }

  // A trap abandons the evaluation, so it can wait until all turns are done.
  void note_traps(Slot mask) {
    if (emitter_.is_number(mask, 0)) return;
    traps_ = emitter_.is_number(traps_, 0) ? mask : emitter_.apply(Opcode::kAdd, {traps_, mask});
  }

  const Flow& flow_;
  const Loop& loop_;
  Emitter emitter_;
  Turns turns_;
  std::size_t inner_turns_left_;
  std::optional<TurnPath> path_;
  Slot traps_;
  std::map<std::size_t, std::optional<TurnPath>> waiting_;
  std::map<std::pair<Slot, Slot>, Slot> parted_from_;
};

}  // namespace

void vectorise_loops(Program& program) {
  const Flow flow(program);
  if (!flow.is_structured() || flow.loops().empty()) return;
  std::size_t most_turns = kTurnsBeyondData;
  for (const SlotInfo& slot : program.slots) most_turns = std::max(most_turns, slot.size);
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
    const std::optional<Count> count = count_of(program, flow, *loop, most_turns);
    if (!count) continue;
    while (labels.count(++label) > 0) {
    }
    const std::size_t slots = program.slots.size();
    try {
      const std::vector<Instruction> turns = Vectoriser(program, flow, *loop, *count).run(label);
      code.insert(code.end(), turns.begin(), turns.end());
      i = loop->end;
    } catch (const GiveUp&) {
      program.slots.resize(slots);
    }
  }
  program.code = std::move(code);
}

}  // namespace buffon
