#include "engine/batch-interpreter.h"

#include <utility>

#include "engine/redzones.h"
#include "program/subscript.h"

namespace buffon {
namespace {

constexpr std::size_t kMaxSlotSize = 48;
constexpr std::size_t kMaxRows = 8192;

std::size_t count_rows(const Program& program) {
  std::size_t rows = 0;
  for (const SlotInfo& slot : program.slots) rows += slot.constant == nullptr ? slot.size : 0;
  return rows;
}

// Chooses as many lanes as fit in the first-level cache, but enough to pay for a kernel call.
std::size_t choose_width(const Program& program) {
  constexpr std::size_t kDoublesInCache = 4096;
  return std::clamp<std::size_t>(kDoublesInCache / count_rows(program) / 64 * 64, 128, 256);
}

}  // namespace

bool BatchInterpreter::can_run(const Program& program) {
  const auto is_long = [](const SlotInfo& slot) {
    return slot.constant == nullptr && slot.size > kMaxSlotSize;
  };
  const auto draws = [](const Instruction& instruction) { return instruction.operation->draws(); };
  return count_rows(program) <= kMaxRows &&
         std::none_of(program.slots.begin(), program.slots.end(), is_long) &&
         std::none_of(program.code.begin(), program.code.end(), draws);
}

BatchInterpreter::BatchInterpreter(const Program& program, Worker& worker)
    : program_(program),
      context_(worker),
      width_(choose_width(program_)),
      destinations_(jump_destinations(program_.code)),
      rows_((count_rows(program_) + redzone_size(program_.slots.size())) * width_),
      scratch_(width_),
      running_(width_),
      resumes_at_(width_) {
  std::size_t rows = 0;
  for (const SlotInfo& slot : program_.slots) {
    first_row_.push_back(rows);
    rows += slot.constant == nullptr ? slot.size : 0;
    poison_redzone(rows_.data() + rows * width_, redzone_size(width_));
    rows += redzone_size(1);
  }
  for (const Instruction& instruction : program_.code) calls_.push_back(calls_of(instruction));
}

std::vector<BatchInterpreter::Call> BatchInterpreter::calls_of(
    const Instruction& instruction) const {
  const Operation& operation = *instruction.operation;
  const Slot result = instruction.result;
  const std::vector<Slot>& operands = instruction.operands;
  std::vector<Call> calls;
  if (operation.kind == Kind::kElementwise) {
    for (std::size_t j = 0; j < program_.size(result); ++j) {
      Call& call = calls.emplace_back(Call{operation.kernels().value, {row(result, j)}});
      for (std::size_t k = 0; k < operands.size(); ++k) call.spans[k + 1] = row(operands[k], j);
    }
  } else if (operation.kind == Kind::kSum) {
    const Span total = row(result, 0);
    const SimdKernel add = operation_of(Opcode::kAdd).kernels().value;
    if (program_.size(operands[0]) == 1) calls.push_back({copy_, {total, row(operands[0], 0)}});
    for (std::size_t j = 1; j < program_.size(operands[0]); ++j) {
      calls.push_back({add, {total, j == 1 ? row(operands[0], 0) : total, row(operands[0], j)}});
    }
  } else if (operation.takes_index() &&
             is_fixed_inside(program_, operands[1], indexed_slot(instruction))) {
    const bool gathers = operation.is(Opcode::kGather);
    for (std::size_t j = 0; j < program_.size(operands[1]); ++j) {
      const std::size_t place = offset_of(program_.constant(operands[1])[j]);
      calls.push_back(
          {copy_, {row(result, gathers ? j : place), row(operands[0], gathers ? place : j)}});
    }
  }
  return calls;
}

// A scalar slot is recycled for every element.
Span BatchInterpreter::row(Slot slot, std::size_t element) const {
  const double* constant = program_.constant(slot);
  if (program_.size(slot) == 1) element = 0;
  if (constant != nullptr) return {const_cast<double*>(constant) + element, Span::Kind::kScalar};
  return {rows_.data() + (first_row_[slot] + element) * width_, Span::Kind::kTile};
}

double BatchInterpreter::at(Slot slot, std::size_t element, std::size_t lane) const {
  const Span span = row(slot, element);
  return span.data[span.kind == Span::Kind::kScalar ? 0 : lane];
}

void BatchInterpreter::run(const double* points, double* results, std::size_t stride,
                           std::size_t count) {
  count_ = count;
  for (std::size_t j = 0; j < program_.size(kPointSlot); ++j) {
    copy_lanes({const_cast<double*>(points) + j * stride, Span::Kind::kTile},
               row(kPointSlot, j).data);
  }
  reconverges_at_ = kConverged;
  for (std::size_t position = 0; position < program_.code.size();) {
    if (position >= reconverges_at_) position = reconverge(position);
    if (program_.code[position].operation->is_jump()) {
      position = branch(position);
    } else {
      execute(position++);
    }
  }
  for (std::size_t k = 0; k < program_.size(program_.output); ++k) {
    copy_lanes(row(program_.output, k), results + k * stride);
  }
}

// The caller's arrays are not padded, so the last lanes are copied one by one.
void BatchInterpreter::copy_lanes(Span from, double* to) const {
  const std::size_t whole = count_ - count_ % kWidestVector;
  const Span spans[] = {{to, Span::Kind::kTile}, from};
  copy_(spans, 0, whole);
  for (std::size_t i = whole; i < count_; ++i) to[i] = from.data[from.is_scalar() ? 0 : i];
}

// Returns the next position of the running lanes. Lanes that jump wait at the destination.
std::size_t BatchInterpreter::branch(std::size_t position) {
  context_.count_work(count_);
  const Instruction& instruction = program_.code[position];
  const std::size_t destination = destinations_[position];
  if (instruction.operands.empty()) return destination;
  if (reconverges_at_ == kConverged) std::fill_n(running_.data(), count_, 1.0);

  const Span condition = row(instruction.operands[0], 0);
  const std::size_t stride = condition.kind == Span::Kind::kScalar ? 0 : 1;
  double* const running = running_.data();
  std::size_t staying = 0;
  std::size_t leaving = 0;
  bool has_na = false;
  // The lanes differ at random, so arithmetic is faster here than branches.
  for (std::size_t lane = 0; lane < count_; ++lane) {
    const double holds = running[lane] * condition.data[lane * stride];
    const auto runs = static_cast<std::size_t>(running[lane] > 0);
    const auto stays = static_cast<std::size_t>(std::fabs(holds) > 0);
    has_na |= (runs & static_cast<std::size_t>(std::isnan(holds))) != 0;
    resumes_at_[lane] += runs * (destination - resumes_at_[lane]);
    running[lane] = static_cast<double>(static_cast<int>(stays));
    staying += stays;
    leaving += runs - stays;
  }
  if (has_na) throw Trap{};
  if (leaving > 0) reconverges_at_ = std::min(reconverges_at_, destination);
  return staying > 0 ? position + 1 : reconverge(position);
}

// Parks the running lanes at `position`, resumes the earliest lanes, and returns their position.
std::size_t BatchInterpreter::reconverge(std::size_t position) {
  double* const running = running_.data();
  const std::size_t earliest = reconverges_at_;
  std::size_t next = kConverged;
  for (std::size_t lane = 0; lane < count_; ++lane) {
    const auto runs = static_cast<std::size_t>(running[lane] > 0);
    const std::size_t resumes = resumes_at_[lane] += runs * (position - resumes_at_[lane]);
    const auto resumes_now = static_cast<std::size_t>(resumes == earliest);
    running[lane] = static_cast<double>(static_cast<int>(resumes_now));
    next = std::min(next, resumes | -resumes_now);
  }
  reconverges_at_ = next;
  return earliest;
}

void BatchInterpreter::execute(std::size_t position) {
  for (const Call& call : calls_[position]) {
    reconverges_at_ == kConverged ? call.kernel(call.spans.data(), 0, count_)
                                  : apply_where_running(call);
  }
  if (!calls_[position].empty()) return;
  const Instruction& instruction = program_.code[position];
  const Operation& operation = *instruction.operation;
  if (operation.is(Opcode::kTrap)) throw Trap{};
  if (operation.is(Opcode::kGather)) {
    run_gather(instruction);
  } else if (operation.is(Opcode::kStore)) {
    run_store(instruction);
  } else if (operation.kind == Kind::kArray) {
    run_lane_by_lane(instruction);
  }
}

void BatchInterpreter::apply_where_running(Call call) {
  const Span result = std::exchange(call.spans[0], {scratch_.data(), Span::Kind::kTile});
  call.kernel(call.spans.data(), 0, count_);
  const Span blend[] = {result, {running_.data(), Span::Kind::kTile}, call.spans[0], result};
  select_(blend, 0, count_);
}

void BatchInterpreter::run_gather(const Instruction& instruction) {
  const Slot source = instruction.operands[0];
  const Slot index = instruction.operands[1];
  const auto extent = static_cast<double>(program_.size(source));
  for (std::size_t element = 0; element < program_.size(index); ++element) {
    const Span result = row(instruction.result, element);
    for (std::size_t lane = 0; lane < count_; ++lane) {
      if (!is_running(lane)) continue;
      const double i = at(index, element, lane);
      result.data[lane] = is_inside(i, extent) ? at(source, offset_of(i), lane) : read_outside(i);
    }
  }
}

void BatchInterpreter::run_store(const Instruction& instruction) {
  const Slot values = instruction.operands[0];
  const Slot index = instruction.operands[1];
  const auto extent = static_cast<double>(program_.size(instruction.result));
  for (std::size_t element = 0; element < program_.size(index); ++element) {
    for (std::size_t lane = 0; lane < count_; ++lane) {
      if (!is_running(lane)) continue;
      const double i = at(index, element, lane);
      if (is_inside(i, extent)) {
        row(instruction.result, offset_of(i)).data[lane] = at(values, element, lane);
      } else {
        write_outside(i);
      }
    }
  }
}

void BatchInterpreter::run_lane_by_lane(const Instruction& instruction) {
  ArrayCall call{shapes_of(program_, instruction), nullptr, {}, &context_};
  one_lane_.resize((kMaxOperands + 1) * kMaxSlotSize);
  call.result = one_lane_.data();
  for (std::size_t lane = 0; lane < count_; ++lane) {
    if (!is_running(lane)) continue;
    for (std::size_t k = 0; k < instruction.operands.size(); ++k) {
      const std::size_t size = call.sizes.operands[k];
      const double* constant = program_.constant(instruction.operands[k]);
      double* copy = call.result + (k + 1) * kMaxSlotSize;
      call.operands[k] = constant != nullptr ? constant : copy;
      const double* first = row(instruction.operands[k], 0).data;
      for (std::size_t i = 0; i < size && constant == nullptr; ++i)
        copy[i] = first[i * width_ + lane];
    }
    instruction.operation->array.run(call);
    double* first = row(instruction.result, 0).data;
    for (std::size_t i = 0; i < call.sizes.result; ++i) first[i * width_ + lane] = call.result[i];
  }
}

}  // namespace buffon
