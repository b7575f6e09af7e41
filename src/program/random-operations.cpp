// Random draws, for proposals and Gibbs conditionals.
#include "math/numbers.h"
#include "program/operation.h"
#include "random/variates.h"

namespace buffon {
namespace {

constexpr auto kDraws = ArrayOperation::Effect::kDraws;

// Invalid parameters give NaN or NA, as in R. A trap leaves a degenerate case to R.
constexpr RandomFunction kRandomFunctions[] = {
    {"runif", "max",
     [](Stream& s, double a, double b) { return b < a ? kNaN : a + (b - a) * s.uniform(); }},
    {"rnorm", "sd",
     [](Stream& s, double a, double b) { return b < 0 ? kNaN : a + b * s.normal(); }},
    {"rexp", nullptr,
     [](Stream& s, double a, double) { return a <= 0 ? kNaN : s.exponential() / a; }},
    {"rgamma", "scale",
     [](Stream& s, double a, double b) {
       return a == 0 || b == 0 ? 0 : a < 0 || b < 0 ? kNaN : b * draw_gamma(s, a);
     }},
    {"rbeta", "shape2",
     [](Stream& s, double a, double b) {
       if (a == 0 || b == 0) throw Trap{};
       return a < 0 || b < 0 ? kNaN : draw_beta(s, a, b);
     }},
    {"rbinom", "prob",
     [](Stream& s, double a, double b) {
       const bool is_valid = a >= 0 && a == std::rint(a) && b >= 0 && b <= 1;
       return is_valid ? draw_binomial(s, a, b) : missing_value();
     }},
    {"rpois", nullptr,
     [](Stream& s, double a, double) { return a < 0 ? missing_value() : draw_poisson(s, a); }}};

Draws& draws_of(const ArrayCall& call) {
  if (call.context->draws == nullptr) refuse_program("it draws random numbers where it may not");
  return *call.context->draws;
}

bool parameters_recycle(const Shapes& sizes) { return sizes.operands_recycle(); }

template <std::size_t Row>
void run_draw(const ArrayCall& call) {
  Draws& draws = draws_of(call);
  const auto parameter = [&](std::size_t k, std::size_t i) {
    return call.operands[k][call.sizes.operands[k] > 1 ? i : 0];
  };
  for (std::size_t i = 0; i < call.sizes.result; ++i) {
    call.result[i] = draws.draw(kRandomFunctions[Row], parameter(0, i), parameter(1, i));
  }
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

template <std::size_t... Rows>
std::vector<Operation> draw_operations(std::index_sequence<Rows...>) {
  const ArrayOperation draws[] = {{parameters_recycle, run_draw<Rows>, nullptr, 0, kDraws}...};
  return {
      {kRandomFunctions[Rows].name, Kind::kArray, 2, 0, 0, draws[Rows]}...,
      {"sample", Kind::kArray, 0, 2, 0, {sample_fits, run_sample, nullptr, 0, kDraws}},
      {"weighted_sample", Kind::kArray, 1, 2, 0, {sample_fits, run_sample, nullptr, 0, kDraws}}};
}

}  // namespace

std::vector<Operation> random_operations() {
  return draw_operations(std::make_index_sequence<std::size(kRandomFunctions)>());
}

}  // namespace buffon
