#include "engine/tile-pass.h"

#include <utility>

#include "program/chain-rule.h"

namespace buffon {

TilePass::TilePass(const ExecutionPlan& plan, const Stage& stage, Memory& memory, RunMode mode,
                   std::size_t chunk)
    : plan_(plan),
      memory_(memory),
      chunk_(chunk),
      length_(stage.fused_length),
      running_sums_(stage.instructions.size()) {
  for (const std::size_t i : stage.instructions) members_.push_back(&plan.program().code[i]);
  for (std::size_t m = 0; m < members_.size(); ++m) add_member(m, mode == RunMode::kGradient);
  total_count_ = sums_.size();
  const std::size_t value_tiles = tiles_;
  for (std::size_t last = 0; last < members_.size() && mode == RunMode::kGradient; ++last) {
    const Slot result = members_[last]->result;
    tiles_ = value_tiles;
    if (plan.is_active(result) && !plan.is_internal(result)) add_backward_pass(last);
  }
  // If there are many tiles, they are made shorter so that all fit in the first-level cache.
  constexpr std::size_t kFewTiles = 4;
  tile_length_ =
      value_tiles <= kFewTiles && backward_passes_.empty() ? Memory::kTile : Memory::kTile / 2;
}

void TilePass::run(std::size_t start, std::size_t end, double* totals, double* diagonals) const {
  std::fill(totals + sums_.size(), totals + total_count_, 0.0);
  for (; start < end; start += tile_length_) {
    const std::size_t count = std::min(tile_length_, end - start);
    for (const auto& [matrix, vector, result] : products_) {
      simd_.combine(matrix.from(start), vector, result, count);
    }
    for (const Call& call : calls_) call.kernel(call.spans.data(), start, count);
    for (const BackwardPass& pass : backward_passes_) {
      for (const Call& call : pass.calls) call.kernel(call.spans.data(), start, count);
      for (const Edge& edge : pass.edges) save(edge, start, count, totals, diagonals);
    }
  }
  for (std::size_t k = 0; k < sums_.size(); ++k)
    totals[k] = std::exchange(running_sums_.data()[k], 0);
}

Span TilePass::whole(Slot slot, double* data) const {
  return {data, plan_.program().size(slot) == 1 ? Span::Kind::kScalar : Span::Kind::kWhole};
}

Span TilePass::span_of(Slot slot) const {
  const auto found = results_.find(slot);
  return found != results_.end() ? found->second : whole(slot, memory_.at(slot));
}

Span TilePass::new_tile() { return {memory_.tile(chunk_, tiles_++), Span::Kind::kTile}; }

Columns TilePass::matrix_of(const Instruction& product) const {
  return {memory_.at(product.operands[0]), length_, plan_.program().size(product.operands[1])};
}

std::size_t TilePass::last_reader(Slot slot) const {
  std::size_t last = 0;
  for (std::size_t m = 0; m < members_.size(); ++m) {
    const std::vector<Slot>& read = members_[m]->operands;
    if (std::find(read.begin(), read.end(), slot) != read.end()) last = m;
  }
  return last;
}

// Without a backward pass, a result may overwrite an operand that has no later reader.
void TilePass::add_member(std::size_t index, bool keeps_values) {
  const Instruction& member = *members_[index];
  const auto is_dead = [&](Slot slot) {
    return !keeps_values && plan_.is_internal(slot) && last_reader(slot) == index;
  };
  const auto dead = std::find_if(member.operands.begin(), member.operands.end(), is_dead);
  Span& result = results_[member.result] = whole(member.result, memory_.at(member.result));
  if (plan_.is_internal(member.result)) {
    result = dead != member.operands.end() ? span_of(*dead) : new_tile();
  }
  if (member.operation->kind == Kind::kSum) {
    add_sum(index, dead != member.operands.end());
  } else if (member.operation->kind == Kind::kArray) {
    products_.push_back({matrix_of(member), memory_.at(member.operands[1]), result.data});
  } else {
    calls_.push_back(call_of(member.operation->kernels().value, {}, member));
  }
}

// If only this sum reads the previous call's results, that call adds them without storing them.
void TilePass::add_sum(std::size_t index, bool is_last_reader) {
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
TilePass::Call TilePass::call_of(SimdKernel kernel, std::initializer_list<Span> leading,
                                 const Instruction& member) const {
  Call call{kernel, {}};
  Span* next = std::copy(leading.begin(), leading.end(), call.spans.data());
  *next++ = span_of(member.result);
  for (const Slot operand : member.operands) *next++ = span_of(operand);
  return call;
}

// Builds the backward pass from the result of members_[last], with an adjoint of one.
void TilePass::add_backward_pass(std::size_t last) {
  const Slot result = members_[last]->result;
  BackwardPass pass{whole(result, memory_.adjoint(result)), {}, {}};
  const auto add_edge = [&](Edge::Form form, Span derivatives, Slot input, Columns matrix) {
    const bool is_diagonal = form == Edge::Form::kDiagonal;
    std::size_t& used = is_diagonal ? diagonal_count_ : total_count_;
    pass.edges.push_back({form, derivatives, whole(input, memory_.adjoint(input)), used, matrix});
    used += is_diagonal ? padded(length_) : plan_.program().size(input);
  };
  std::map<Slot, Span> derivatives{{result, one()}};
  for (std::size_t m = last + 1; m-- > 0;) {
    const Instruction& member = *members_[m];
    const Operation& operation = *member.operation;
    const auto reached = derivatives.extract(member.result);
    for (std::size_t k = 0; reached && k < member.operands.size(); ++k) {
      if (!plan_.is_active_operand(member, k)) continue;
      if (operation.kind == Kind::kArray) {
        add_edge(Edge::Form::kColumnTotals, reached.mapped(), member.operands[k],
                 matrix_of(member));
        continue;
      }
      const auto [entry, is_first] = derivatives.emplace(member.operands[k], reached.mapped());
      const bool is_identity =
          operation.kind == Kind::kSum || (operation.elementwise.unit_derivatives >> k & 1) != 0;
      if (is_first && is_identity) continue;
      const Span prior = is_first ? zero() : entry->second;
      entry->second = new_tile();
      pass.calls.push_back(call_of(operation.kernels().backward[k],
                                   {entry->second, prior, reached.mapped()}, member));
    }
  }
  for (const auto& [input, span] : derivatives) {
    const bool is_total = pass.seed.is_scalar() && plan_.program().size(input) == 1;
    add_edge(is_total ? Edge::Form::kTotal : Edge::Form::kDiagonal, span, input, {});
  }
  backward_passes_.push_back(std::move(pass));
}

// A scalar derivative is always the initial adjoint of one, so its diagonal need not be saved.
void TilePass::save(const Edge& edge, std::size_t start, std::size_t count, double* totals,
                    double* diagonals) const {
  const Span& terms = edge.derivatives;
  if (edge.form == Edge::Form::kTotal) {
    totals[edge.at] += terms.is_scalar() ? *terms.data * static_cast<double>(count)
                                         : simd_.sum(terms.from(start), count);
  } else if (edge.form == Edge::Form::kColumnTotals) {
    for (std::size_t k = 0; k < edge.matrix.count; ++k) {
      const double* column = edge.matrix.from(start).column(k);
      totals[edge.at + k] +=
          terms.is_scalar() ? simd_.sum(column, count) : dot_chained(column, terms.data, count);
    }
  } else if (!terms.is_scalar()) {
    const Span spans[] = {{diagonals + edge.at, Span::Kind::kWhole}, terms};
    copy_.value(spans, start, count);
  }
}

}  // namespace buffon
