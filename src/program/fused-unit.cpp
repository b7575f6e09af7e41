#include "program/fused-unit.h"

#include <map>

#include "math/numbers.h"

namespace buffon {
namespace {

class FusedUnit final : public Unit {
 public:
  FusedUnit(const Plan& plan, const Stage& stage, Memory& memory, Mode mode)
      : plan_(plan), memory_(memory), length_(stage.fused_length) {
    for (const std::size_t i : stage.instructions) members_.push_back(&plan.program().code[i]);
    for (const Instruction* member : members_) add_member(*member);
    for (std::size_t last = 0; last < members_.size() && mode == Mode::kGradient; ++last) {
      const Slot result = members_[last]->result;
      if (plan.is_active(result) && !plan.is_internal(result)) add_sweep(last);
    }
    // Shorter blocks where there are many, so that all stay in the first-level cache.
    constexpr std::size_t kFewBlocks = 4;
    block_length_ = sweeps_.empty() && blocks_ <= kFewBlocks ? Memory::kBlock : Memory::kBlock / 2;
  }

  void run(Context& context) override {
    double* saved = sweeps_.empty() ? nullptr : context.tape.record(*this, saved_count_);
    for (std::size_t start = 0; start < length_; start += block_length_) {
      const std::size_t count = std::min(block_length_, length_ - start);
      context.spend(count);
      for (const Call& call : calls_) call.run(start, count);
      for (const Sum& sum : sums_) add_up(sum.terms, start, count, sum.total);
      for (const Sweep& sweep : sweeps_) run_sweep(sweep, start, count, saved);
    }
  }

  void pull(double* saved) override {
    for (const Sweep& sweep : sweeps_) {
      for (const Edge& edge : sweep.edges) pull_edge(sweep.seed, edge, saved + edge.saved_at);
      std::fill_n(sweep.seed.data, is_scalar(sweep.seed) ? 1 : length_, 0.0);
    }
  }

 private:
  struct Call {
    Kernel kernel;
    std::array<Span, kMostOperands + 4> spans;
    void run(std::size_t start, std::size_t count) const { kernel(spans.data(), start, count); }
  };

  struct Sum {
    Span terms;
    double* total;
  };

  // The slopes of one result in one input of the stage.
  struct Edge {
    Span slopes;
    Span adjoint;  // of the input
    std::size_t saved_at;
  };

  struct Sweep {
    Span seed;  // the adjoint of the result
    std::vector<Call> calls;
    std::vector<Edge> edges;
  };

  static bool is_scalar(const Span& span) { return span.kind == Span::Kind::kScalar; }

  Span whole(Slot slot, double* data) const {
    return {data, plan_.program().size(slot) == 1 ? Span::Kind::kScalar : Span::Kind::kWhole};
  }

  Span span_of(Slot slot) const {
    const auto found = results_.find(slot);
    return found != results_.end() ? found->second : whole(slot, memory_.at(slot));
  }

  void add_member(const Instruction& member) {
    const Slot result = member.result;
    results_[result] = plan_.is_internal(result)
                           ? Span{memory_.block(blocks_++), Span::Kind::kBlock}
                           : whole(result, memory_.at(result));
    if (member.operation->kind == Kind::kSum) {
      sums_.push_back({span_of(member.operands[0]), memory_.at(result)});
    } else {
      calls_.push_back(call_of(member.operation->kernels().value, {}, member));
    }
  }

  // The spans are `leading`, the member's result, and its operands.
  Call call_of(Kernel kernel, std::initializer_list<Span> leading,
               const Instruction& member) const {
    Call call{kernel, {}};
    Span* next = std::copy(leading.begin(), leading.end(), call.spans.data());
    *next++ = span_of(member.result);
    for (const Slot operand : member.operands) *next++ = span_of(operand);
    return call;
  }

  // The reverse sweep from the result of members_[last], seeded with one.
  void add_sweep(std::size_t last) {
    const Slot result = members_[last]->result;
    Sweep sweep{whole(result, memory_.adjoint(result)), {}, {}};
    std::map<Slot, Span> slopes{{result, one_}};
    std::size_t next_block = blocks_;
    for (std::size_t m = last + 1; m-- > 0;) {
      const Instruction& member = *members_[m];
      const auto reached = slopes.extract(member.result);
      for (std::size_t k = 0; reached && k < member.operands.size(); ++k) {
        if (!plan_.is_active_operand(member, k)) continue;
        const Operation& operation = *member.operation;
        const auto [entry, is_first] = slopes.emplace(member.operands[k], reached.mapped());
        if (is_first &&
            (operation.kind == Kind::kSum || (operation.elementwise.unit_slopes >> k & 1) != 0))
          continue;
        const Span prior = is_first ? zero_ : entry->second;
        entry->second = {memory_.block(next_block++), Span::Kind::kBlock};
        sweep.calls.push_back(call_of(operation.kernels().pullback[k],
                                      {entry->second, prior, reached.mapped()}, member));
      }
    }
    for (const auto& [input, span] : slopes) {
      sweep.edges.push_back({span, whole(input, memory_.adjoint(input)), saved_count_});
      saved_count_ += padded(is_one_number(sweep.seed, sweep.edges.back()) ? 1 : length_);
    }
    sweeps_.push_back(std::move(sweep));
  }

  static bool is_one_number(const Span& seed, const Edge& edge) {
    return is_scalar(seed) && is_scalar(edge.adjoint);
  }

  void add_up(const Span& terms, std::size_t start, std::size_t count, double* total) const {
    const double part = is_scalar(terms) ? *terms.data * static_cast<double>(count)
                                         : simd_.sum(terms.from(start), count);
    *total = start == 0 ? part : *total + part;
  }

  void run_sweep(const Sweep& sweep, std::size_t start, std::size_t count, double* saved) const {
    for (const Call& call : sweep.calls) call.run(start, count);
    for (const Edge& edge : sweep.edges) {
      if (is_one_number(sweep.seed, edge)) {
        add_up(edge.slopes, start, count, saved + edge.saved_at);
      } else if (!is_scalar(edge.slopes)) {
        const Span spans[] = {{saved + edge.saved_at, Span::Kind::kWhole}, edge.slopes};
        copy_(spans, start, count);
      }
    }
  }

  void pull_edge(const Span& seed, const Edge& edge, double* saved) const {
    if (is_one_number(seed, edge)) {
      *edge.adjoint.data += chain_product(*seed.data, *saved);
      return;
    }
    // Scalar slopes can only be the sweep's seed, passed on unchanged.
    const Span slopes = is_scalar(edge.slopes) ? one_ : Span{saved, Span::Kind::kWhole};
    if (is_scalar(edge.adjoint)) {
      const Span terms{saved, Span::Kind::kWhole};
      const Span spans[] = {terms, zero_, seed, zero_, zero_, slopes};
      add_product_(spans, 0, length_);
      *edge.adjoint.data += simd_.sum(saved, length_);
    } else {
      const Span spans[] = {edge.adjoint, edge.adjoint, seed, zero_, zero_, slopes};
      add_product_(spans, 0, length_);
    }
  }

  const Plan& plan_;
  Memory& memory_;
  std::size_t length_;
  const Kernels& simd_ = kernels();
  Kernel copy_ = simd_.find("copy")->value;
  // The pullback of a product in its first factor: prior + seed * the second factor.
  Kernel add_product_ = simd_.find("multiply")->pullback[0];
  std::array<double, 2> numbers_{0, 1};
  Span zero_{&numbers_[0], Span::Kind::kScalar};
  Span one_{&numbers_[1], Span::Kind::kScalar};

  std::vector<const Instruction*> members_;
  std::map<Slot, Span> results_;
  std::size_t blocks_ = 0;
  std::size_t block_length_ = 0;
  std::vector<Call> calls_;
  std::vector<Sum> sums_;
  std::vector<Sweep> sweeps_;
  std::size_t saved_count_ = 0;
};

}  // namespace

std::unique_ptr<Unit> fused_unit(const Plan& plan, const Stage& stage, Memory& memory, Mode mode) {
  return std::make_unique<FusedUnit>(plan, stage, memory, mode);
}

}  // namespace buffon
