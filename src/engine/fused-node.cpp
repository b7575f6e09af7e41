#include "engine/nodes.h"
#include "engine/tile-pass.h"
#include "program/chain-rule.h"

namespace buffon {
namespace {

// Sums are taken part by part and added in order, so they do not depend on the number of threads.
// A chunk is the run of parts that one thread takes.
constexpr std::size_t kPart = 4 * Memory::kTile;
constexpr std::size_t kMinPartsInChunk = 4;   // fewer would not pay for waking a thread
constexpr std::size_t kMaxPartsInChunk = 64;  // between checks for an interrupt

class FusedNode final : public VectorNode {
 public:
  FusedNode(const ExecutionPlan& plan, const Stage& stage, Memory& memory, RunMode mode)
      : plan_(plan),
        stage_(stage),
        memory_(memory),
        mode_(mode),
        length_(stage.fused_length),
        parts_((length_ + kPart - 1) / kPart),
        pass_(plan, stage, memory, mode, 0),
        width_(padded(pass_.total_count())),
        totals_(width_ * parts_) {}

  // The tape stores the totals, followed by the diagonals.
  void forward(Context& context) override {
    double* totals = totals_.data();
    double* diagonals = nullptr;
    if (!pass_.backward_passes().empty()) {
      totals = context.tape.record_node(*this, width_ + pass_.diagonal_count());
      diagonals = totals + width_;
    }
    if (parts_ == 1) {
      context.count_work(length_);
      pass_.run(0, length_, totals, diagonals);
    } else {
      run_parts(context, diagonals);
      add_parts(totals);
    }
    for (double* sum : pass_.sums()) *sum = *totals++;
  }

  void backward(double* saved) override {
    for (const TilePass::BackwardPass& pass : pass_.backward_passes()) {
      const Span& seed = pass.seed;
      for (const TilePass::Edge& edge : pass.edges) {
        if (edge.form == TilePass::Edge::Form::kTotal) {
          *edge.adjoint.data += chain_product(*seed.data, saved[edge.at]);
        } else if (edge.form == TilePass::Edge::Form::kColumnTotals) {
          add_chained(*seed.data, saved + edge.at, edge.adjoint.data, edge.matrix.count);
        } else {
          diagonal_backward(seed, edge, saved + width_ + edge.at);
        }
      }
      std::fill_n(seed.data, seed.is_scalar() ? 1 : length_, 0.0);
    }
  }

 private:
  void run_parts(Context& context, double* diagonals) {
    const std::size_t max_chunks = parts_ / kMinPartsInChunk;
    const std::size_t chunks =
        max_chunks > 1 ? std::min(max_chunks, context.worker->pool().size()) : 1;
    while (other_passes_.size() + 1 < chunks) {
      other_passes_.emplace_back(plan_, stage_, memory_, mode_, other_passes_.size() + 1);
    }
    for (std::size_t first = 0; first < parts_; first += chunks * kMaxPartsInChunk) {
      const std::size_t count = std::min(parts_ - first, chunks * kMaxPartsInChunk);
      const auto run_chunk = [&](std::size_t chunk) {
        const TilePass& pass = chunk == 0 ? pass_ : other_passes_[chunk - 1];
        const std::size_t end = first + count * (chunk + 1) / chunks;
        for (std::size_t part = first + count * chunk / chunks; part < end; ++part) {
          pass.run(part * kPart, std::min(length_, (part + 1) * kPart),
                   totals_.data() + part * width_, diagonals);
        }
      };
      chunks == 1 ? run_chunk(0) : context.worker->pool().run(chunks, std::cref(run_chunk));
      context.count_work(count * kPart);
    }
  }

  void add_parts(double* totals) const {
    for (std::size_t k = 0; k < pass_.total_count(); ++k) {
      double total = totals_.data()[k];
      for (std::size_t part = 1; part < parts_; ++part) total += totals_.data()[part * width_ + k];
      totals[k] = total;
    }
  }

  void diagonal_backward(const Span& seed, const TilePass::Edge& edge, double* saved) const {
    const Span zero = TilePass::zero();
    const Span diagonal{saved, Span::Kind::kWhole};
    const Span derivatives = edge.derivatives.is_scalar() ? TilePass::one() : diagonal;
    if (edge.adjoint.is_scalar()) {
      const Span spans[] = {diagonal, zero, seed, zero, zero, derivatives};
      add_product_(spans, 0, length_);
      *edge.adjoint.data += kernels().sum(saved, length_);
    } else {
      const Span spans[] = {edge.adjoint, edge.adjoint, seed, zero, zero, derivatives};
      add_product_(spans, 0, length_);
    }
  }

  const ExecutionPlan& plan_;
  const Stage& stage_;
  Memory& memory_;
  RunMode mode_;
  std::size_t length_;
  std::size_t parts_;
  TilePass pass_;
  std::vector<TilePass> other_passes_;
  std::size_t width_;
  Buffer totals_;  // a row for each part
  // The backward kernel of a product computes prior + seed * the second factor.
  SimdKernel add_product_ = operation_of(Opcode::kMultiply).kernels().backward[0];
};

}  // namespace

std::unique_ptr<VectorNode> fused_node(const ExecutionPlan& plan, const Stage& stage,
                                       Memory& memory, RunMode mode) {
  return std::make_unique<FusedNode>(plan, stage, memory, mode);
}

}  // namespace buffon
