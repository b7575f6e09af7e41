// Random draws, for proposals and Gibbs conditionals.
#include "program/operation.h"

namespace buffon {
namespace {

constexpr auto kDraws = ArrayOperation::Effect::kDraws;

Draws& draws_of(const ArrayCall& call) {
  if (call.context->draws == nullptr) refuse_program("it draws random numbers where it may not");
  return *call.context->draws;
}

bool parameters_recycle(const Shapes& sizes) { return sizes.operands_recycle(); }

template <Law kLaw>
void run_draw(const ArrayCall& call) {
  Draws& draws = draws_of(call);
  const auto parameter = [&](std::size_t k, std::size_t i) {
    return call.operands[k][call.sizes.operands[k] > 1 ? i : 0];
  };
  for (std::size_t i = 0; i < call.sizes.result; ++i) {
    call.result[i] = draws.draw(kLaw, parameter(0, i), parameter(1, i));
  }
}

template <Law kLaw>
Operation draw_operation(std::string_view name) {
  return {name, Kind::kArray, 2, 0, 0, {parameters_recycle, run_draw<kLaw>, nullptr, 0, kDraws}};
}

// Settings: population, whether to replace. A weighted sample takes its weights as an operand.
bool sample_fits(const Shapes& s) {
  const std::size_t population = s.setting(0);
  return population > 0 && (s.setting(1) > 0 || s.result <= population) &&
         (s.operands[0] == 0 || s.operands[0] == population);
}

void run_sample(const ArrayCall& call) {
  draws_of(call).sample(call.sizes.setting(0), call.operands[0], call.sizes.setting(1) > 0,
                        call.result, call.sizes.result);
}

}  // namespace

std::vector<Operation> random_operations() {
  return {
      draw_operation<Law::kUniform>("runif"),
      draw_operation<Law::kNormal>("rnorm"),
      draw_operation<Law::kExponential>("rexp"),
      draw_operation<Law::kGamma>("rgamma"),
      draw_operation<Law::kBeta>("rbeta"),
      draw_operation<Law::kBinomial>("rbinom"),
      draw_operation<Law::kPoisson>("rpois"),
      {"sample", Kind::kArray, 0, 2, 0, {sample_fits, run_sample, nullptr, 0, kDraws}},
      {"weighted_sample", Kind::kArray, 1, 2, 0, {sample_fits, run_sample, nullptr, 0, kDraws}}};
}

}  // namespace buffon
