#include "engine/block-pass.h"

#include <utility>

#include "program/chain-rule.h"

namespace buffon {
namespace {

constexpr double kZeroAndOne[] = {0, 1};

}  // namespace

Span BlockPass::zero() { return {const_cast<double*>(&kZeroAndOne[0]), Span::Kind::kScalar}; }
Span BlockPass::one() { return {const_cast<double*>(&kZeroAndOne[1]), Span::Kind::kScalar}; }

BlockPass::BlockPass(const Plan& plan, const Stage& stage, Memory& memory, Mode mode,
                     std::size_t share)
    : plan_(plan),
      memory_(memory),
      share_(share),
      length_(stage.fused_length),
      running_sums_(stage.instructions.size()) {
  for (const std::size_t i : stage.instructions) members_.push_back(&plan.program().code[i]);
  for (std::size_t m = 0; m < members_.size(); ++m) add_member(m, mode == Mode::kGradient);
  total_count_ = sums_.size();
  const std::size_t value_blocks = blocks_;
  for (std::size_t last = 0; last < members_.size() && mode == Mode::kGradient; ++last) {
    const Slot result = members_[last]->result;
    blocks_ = value_blocks;
    if (plan.is_active(result) && !plan.is_internal(result)) add_sweep(last);
  }
  // Shorter blocks where there are many, so that all stay in the first-level cache.
  constexpr std::size_t kFewBlocks = 4;
  block_length_ =
      value_blocks <= kFewBlocks && sweeps_.empty() ? Memory::kBlock : Memory::kBlock / 2;
}

void BlockPass::run(std::size_t start, std::size_t end, double* totals, double* diagonals) const {
  std::fill(totals + sums_.size(), totals + total_count_, 0.0);
  for (; start < end; start += block_length_) {
    const std::size_t count = std::min(block_length_, end - start);
    for (const auto& [matrix, vector, result] : products_) {
      simd_.combine(matrix.from(start), vector, result, count);
    }
    for (const Call& call : calls_) call.kernel(call.spans.data(), start, count);
    for (const Sweep& sweep : sweeps_) {
      for (const Call& call : sweep.calls) call.kernel(call.spans.data(), start, count);
      for (const Edge& edge : sweep.edges) save(edge, start, count, totals, diagonals);
    }
  }
  for (std::size_t k = 0; k < sums_.size(); ++k)
    totals[k] = std::exchange(running_sums_.data()[k], 0);
}

Span BlockPass::whole(Slot slot, double* data) const {
  return {data, plan_.program().size(slot) == 1 ? Span::Kind::kScalar : Span::Kind::kWhole};
}

Span BlockPass::span_of(Slot slot) const {
  const auto found = results_.find(slot);
  return found != results_.end() ? found->second : whole(slot, memory_.at(slot));
}

Span BlockPass::new_block() { return {memory_.block(share_, blocks_++), Span::Kind::kBlock}; }

Columns BlockPass::matrix_of(const Instruction& product) const {
  return {memory_.at(product.operands[0]), length_, plan_.program().size(product.operands[1])};
}

std::size_t BlockPass::last_reader(Slot slot) const {
  std::size_t last = 0;
  for (std::size_t m = 0; m < members_.size(); ++m) {
    const std::vector<Slot>& read = members_[m]->operands;
    if (std::find(read.begin(), read.end(), slot) != read.end()) last = m;
  }
  return last;
}

// Unless a sweep will need them, a result overwrites an operand that has no later reader.
void BlockPass::add_member(std::size_t index, bool keeps_values) {
  const Instruction& member = *members_[index];
  const auto is_spent = [&](Slot slot) {
    return !keeps_values && plan_.is_internal(slot) && last_reader(slot) == index;
  };
  const auto spent = std::find_if(member.operands.begin(), member.operands.end(), is_spent);
  Span& result = results_[member.result] = whole(member.result, memory_.at(member.result));
  if (plan_.is_internal(member.result)) {
    result = spent != member.operands.end() ? span_of(*spent) : new_block();
  }
  if (member.operation->kind == Kind::kSum) {
    add_sum(index, spent != member.operands.end());
  } else if (member.operation->kind == Kind::kArray) {
    products_.push_back({matrix_of(member), memory_.at(member.operands[1]), result.data});
  } else {
    calls_.push_back(call_of(member.operation->kernels().value, {}, member));
  }
}

// The call just before may add up its results itself, if nothing else reads them.
void BlockPass::add_sum(std::size_t index, bool is_last_reader) {
  const Slot terms = members_[index]->operands[0];
  const Span total{running_sums_.data() + sums_.size(), Span::Kind::kScalar};
  sums_.push_back(memory_.at(members_[index]->result));
  const Instruction* before = is_last_reader ? members_[index - 1] : nullptr;
  if (before != nullptr && before->result == terms &&
      before->operation->kind == Kind::kElementwise &&
      before->operation->kernels().add_up != nullptr) {
    calls_.back().kernel = before->operation->kernels().add_up;
    calls_.back().spans[0] = total;
  } else {
    calls_.push_back({copy_.add_up, {total, span_of(terms)}});
  }
}

// The spans are `leading`, the member's result, and its operands.
BlockPass::Call BlockPass::call_of(Kernel kernel, std::initializer_list<Span> leading,
                                   const Instruction& member) const {
  Call call{kernel, {}};
  Span* next = std::copy(leading.begin(), leading.end(), call.spans.data());
  *next++ = span_of(member.result);
  for (const Slot operand : member.operands) *next++ = span_of(operand);
  return call;
}

// The reverse sweep from the result of members_[last], seeded with one.
void BlockPass::add_sweep(std::size_t last) {
  const Slot result = members_[last]->result;
  Sweep sweep{whole(result, memory_.adjoint(result)), {}, {}};
  const auto add_edge = [&](Edge::Form form, Span slopes, Slot input, Columns matrix) {
    const bool is_diagonal = form == Edge::Form::kDiagonal;
    std::size_t& used = is_diagonal ? diagonal_count_ : total_count_;
    sweep.edges.push_back({form, slopes, whole(input, memory_.adjoint(input)), used, matrix});
    used += is_diagonal ? padded(length_) : plan_.program().size(input);
  };
  std::map<Slot, Span> slopes{{result, one()}};
  for (std::size_t m = last + 1; m-- > 0;) {
    const Instruction& member = *members_[m];
    const Operation& operation = *member.operation;
    const auto reached = slopes.extract(member.result);
    for (std::size_t k = 0; reached && k < member.operands.size(); ++k) {
      if (!plan_.is_active_operand(member, k)) continue;
      if (operation.kind == Kind::kArray) {
        add_edge(Edge::Form::kColumnTotals, reached.mapped(), member.operands[k],
                 matrix_of(member));
        continue;
      }
      const auto [entry, is_first] = slopes.emplace(member.operands[k], reached.mapped());
      const bool is_unit =
          operation.kind == Kind::kSum || (operation.elementwise.unit_slopes >> k & 1) != 0;
      if (is_first && is_unit) continue;
      const Span prior = is_first ? zero() : entry->second;
      entry->second = new_block();
      sweep.calls.push_back(call_of(operation.kernels().pullback[k],
                                    {entry->second, prior, reached.mapped()}, member));
    }
  }
  for (const auto& [input, span] : slopes) {
    const bool is_total = sweep.seed.is_scalar() && plan_.program().size(input) == 1;
    add_edge(is_total ? Edge::Form::kTotal : Edge::Form::kDiagonal, span, input, {});
  }
  sweeps_.push_back(std::move(sweep));
}

double BlockPass::add_up(const Span& terms, std::size_t start, std::size_t count) const {
  return terms.is_scalar() ? *terms.data * static_cast<double>(count)
                           : simd_.sum(terms.from(start), count);
}

// Scalar slopes can only be the sweep's seed of one, passed on unchanged.
void BlockPass::save(const Edge& edge, std::size_t start, std::size_t count, double* totals,
                     double* diagonals) const {
  if (edge.form == Edge::Form::kTotal) {
    totals[edge.at] += add_up(edge.slopes, start, count);
  } else if (edge.form == Edge::Form::kColumnTotals) {
    for (std::size_t k = 0; k < edge.matrix.count; ++k) {
      const double* column = edge.matrix.from(start).column(k);
      totals[edge.at + k] += edge.slopes.is_scalar() ? simd_.sum(column, count)
                                                     : dot_chained(column, edge.slopes.data, count);
    }
  } else if (!edge.slopes.is_scalar()) {
    const Span spans[] = {{diagonals + edge.at, Span::Kind::kWhole}, edge.slopes};
    copy_.value(spans, start, count);
  }
}

}  // namespace buffon
