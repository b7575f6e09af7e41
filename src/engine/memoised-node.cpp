#include <cstring>
#include <set>
#include <utility>

#include "engine/nodes.h"

namespace buffon {
namespace {

class MemoisedNode final : public VectorNode {
 public:
  struct Input {
    const double* data;
    std::size_t size;
  };

  // `sums` lists the results if all of them are scalars, and is otherwise empty.
  MemoisedNode(std::unique_ptr<VectorNode> node, std::vector<Input> inputs,
               std::vector<double*> sums)
      : node_(std::move(node)), inputs_(std::move(inputs)), sums_(std::move(sums)) {}

  const double* runs() const { return &runs_; }

  void forward(Context& context) override {
    if (!matches(latest_)) {
      if (!sums_.empty()) std::swap(latest_, earlier_);
      if (sums_.empty() || !matches(latest_)) return run_and_memoise(context);
    }
    const double* kept = latest_.data() + latest_.size() - sums_.size();
    for (double* sum : sums_) *sum = *kept++;
  }

  void backward(double* /*saved*/) override {}

 private:
  bool matches(const std::vector<double>& memo) const {
    const double* kept = memo.data();
    return !memo.empty() && std::all_of(inputs_.begin(), inputs_.end(), [&](const Input& input) {
      return std::memcmp(std::exchange(kept, kept + input.size), input.data,
                         input.size * sizeof(double)) == 0;
    });
  }

  void run_and_memoise(Context& context) {
    latest_.clear();
    ++runs_;
    node_->forward(context);
    for (const auto& [data, size] : inputs_) latest_.insert(latest_.end(), data, data + size);
    for (const double* sum : sums_) latest_.push_back(*sum);
  }

  std::unique_ptr<VectorNode> node_;
  std::vector<Input> inputs_;
  std::vector<double*> sums_;
  std::vector<double> latest_;  // the inputs, and then the sums
  std::vector<double> earlier_;
  double runs_ = 0;
};

}  // namespace

std::unique_ptr<VectorNode> Memoiser::wrap(std::unique_ptr<VectorNode> node, const Stage& stage) {
  const Program& program = plan_.program();
  std::set<Slot> read;
  std::set<Slot> written;
  std::size_t work = 0;
  for (const std::size_t i : stage.instructions) {
    const Instruction& instruction = program.code[i];
    const Operation& operation = *instruction.operation;
    if (operation.draws() || operation.updates_result() || plan_.is_rewritten(instruction.result)) {
      return node;
    }
    for (const Slot operand : instruction.operands) {
      work = std::max(work, program.size(operand));
      if (!program.is_constant(operand) && written.count(operand) == 0) read.insert(operand);
    }
    written.insert(instruction.result);
  }
  // A factorisation costs so much that comparing its whole matrix pays.
  const bool is_costly = program.code[stage.instructions[0]].operation->may_fail();
  if (work < kLongVector && !is_costly) return node;

  std::vector<MemoisedNode::Input> inputs;
  for (const Slot slot : read) {
    if (const auto found = runs_of_.find(slot); found != runs_of_.end()) {
      inputs.push_back({found->second, 1});
    } else if (program.size(slot) <= work / 4 || is_costly) {
      inputs.push_back({memory_.at(slot), program.size(slot)});
    } else {
      return node;
    }
  }
  std::vector<double*> sums;
  std::vector<Slot> vectors;
  for (const Slot slot : written) {
    if (plan_.is_internal(slot)) continue;
    program.size(slot) == 1 ? sums.push_back(memory_.at(slot)) : vectors.push_back(slot);
  }
  if (!vectors.empty()) sums.clear();
  auto memo = std::make_unique<MemoisedNode>(std::move(node), std::move(inputs), std::move(sums));
  for (const Slot slot : vectors) runs_of_[slot] = memo->runs();
  return memo;
}

}  // namespace buffon
