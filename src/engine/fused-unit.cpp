#include "engine/fused-unit.h"

#include "engine/block-pass.h"
#include "program/chain-rule.h"

namespace buffon {
namespace {

constexpr std::size_t kPart = 4 * Memory::kBlock;
constexpr std::size_t kMinPartsInShare = 4;   // less would not repay the meeting of threads
constexpr std::size_t kMaxPartsInShare = 64;  // between checks for an interrupt

class FusedUnit final : public Unit {
 public:
  FusedUnit(const Plan& plan, const Stage& stage, Memory& memory, Mode mode)
      : plan_(plan),
        stage_(stage),
        memory_(memory),
        mode_(mode),
        length_(stage.fused_length),
        parts_((length_ + kPart - 1) / kPart),
        pass_(plan, stage, memory, mode, 0),
        width_(padded(pass_.total_count())),
        totals_(width_ * parts_) {}

  // The tape gets the totals, and then the diagonals.
  void run(Context& context) override {
    double* totals = totals_.data();
    double* diagonals = nullptr;
    if (!pass_.sweeps().empty()) {
      totals = context.tape.record(*this, width_ + pass_.diagonal_count());
      diagonals = totals + width_;
    }
    if (parts_ == 1) {
      context.spend(length_);
      pass_.run(0, length_, totals, diagonals);
    } else {
      run_parts(context, diagonals);
      add_parts(totals);
    }
    for (double* sum : pass_.sums()) *sum = *totals++;
  }

  void pull(double* saved) override {
    for (const BlockPass::Sweep& sweep : pass_.sweeps()) {
      const Span& seed = sweep.seed;
      for (const BlockPass::Edge& edge : sweep.edges) {
        if (edge.form == BlockPass::Edge::Form::kTotal) {
          *edge.adjoint.data += chain_product(*seed.data, saved[edge.at]);
        } else if (edge.form == BlockPass::Edge::Form::kColumnTotals) {
          add_chained(*seed.data, saved + edge.at, edge.adjoint.data, edge.matrix.count);
        } else {
          pull_diagonal(seed, edge, saved + width_ + edge.at);
        }
      }
      std::fill_n(seed.data, seed.is_scalar() ? 1 : length_, 0.0);
    }
  }

 private:
  void run_parts(Context& context, double* diagonals) {
    const std::size_t most_shares = parts_ / kMinPartsInShare;
    const std::size_t shares =
        most_shares > 1 ? std::min(most_shares, context.worker->pool().size()) : 1;
    while (helpers_.size() + 1 < shares) {
      helpers_.emplace_back(plan_, stage_, memory_, mode_, helpers_.size() + 1);
    }
    for (std::size_t first = 0; first < parts_; first += shares * kMaxPartsInShare) {
      const std::size_t count = std::min(parts_ - first, shares * kMaxPartsInShare);
      const auto run_share = [&](std::size_t share) {
        const BlockPass& pass = share == 0 ? pass_ : helpers_[share - 1];
        const std::size_t end = first + count * (share + 1) / shares;
        for (std::size_t part = first + count * share / shares; part < end; ++part) {
          pass.run(part * kPart, std::min(length_, (part + 1) * kPart),
                   totals_.data() + part * width_, diagonals);
        }
      };
      shares == 1 ? run_share(0) : context.worker->pool().run(shares, std::cref(run_share));
      context.spend(count * kPart);
    }
  }

  void add_parts(double* totals) const {
    for (std::size_t k = 0; k < pass_.total_count(); ++k) {
      double total = totals_.data()[k];
      for (std::size_t part = 1; part < parts_; ++part) total += totals_.data()[part * width_ + k];
      totals[k] = total;
    }
  }

  void pull_diagonal(const Span& seed, const BlockPass::Edge& edge, double* saved) const {
    const Span zero = BlockPass::zero();
    const Span diagonal{saved, Span::Kind::kWhole};
    const Span slopes = edge.slopes.is_scalar() ? BlockPass::one() : diagonal;
    if (edge.adjoint.is_scalar()) {
      const Span spans[] = {diagonal, zero, seed, zero, zero, slopes};
      add_product_(spans, 0, length_);
      *edge.adjoint.data += kernels().sum(saved, length_);
    } else {
      const Span spans[] = {edge.adjoint, edge.adjoint, seed, zero, zero, slopes};
      add_product_(spans, 0, length_);
    }
  }

  const Plan& plan_;
  const Stage& stage_;
  Memory& memory_;
  Mode mode_;
  std::size_t length_;
  std::size_t parts_;
  BlockPass pass_;
  std::vector<BlockPass> helpers_;
  std::size_t width_;
  Buffer totals_;  // a row for each part
  // The pullback of a product in its first factor: prior + seed * the second factor.
  Kernel add_product_ = operation_of(Opcode::kMultiply).kernels().pullback[0];
};

}  // namespace

std::unique_ptr<Unit> fused_unit(const Plan& plan, const Stage& stage, Memory& memory, Mode mode) {
  return std::make_unique<FusedUnit>(plan, stage, memory, mode);
}

}  // namespace buffon
