#include "bindings/program-data.h"

namespace buffon {
namespace {

SEXP require_type(SEXP x, int type) {
  if (TYPEOF(x) != type) refuse_program("a field has the wrong type");
  return x;
}

SEXP field_of(const Rcpp::List& program, const char* name, int type) {
  if (!program.containsElementNamed(name)) refuse_program("a field is missing");
  return require_type(program[name], type);
}

std::vector<int> integers(SEXP x) {
  const int* first = INTEGER(require_type(x, INTSXP));
  return {first, first + Rf_xlength(x)};
}

// R counts slots from 1, and writes 0 for none.
Slot as_slot(int number) { return number > 0 ? static_cast<Slot>(number) - 1 : kNoSlot; }

}  // namespace

Program as_program(SEXP data) {
  const Rcpp::List list(require_type(data, VECSXP));
  const std::vector<int> sizes = integers(field_of(list, "sizes", INTSXP));
  const std::vector<int> results = integers(field_of(list, "results", INTSXP));
  const std::vector<int> output = integers(field_of(list, "output", INTSXP));
  SEXP constants = field_of(list, "constants", VECSXP);
  SEXP operations = field_of(list, "operations", STRSXP);
  SEXP operands = field_of(list, "operands", VECSXP);
  SEXP settings = field_of(list, "settings", VECSXP);
  const auto count = static_cast<R_xlen_t>(results.size());
  if (output.size() != 1 || Rf_xlength(constants) != static_cast<R_xlen_t>(sizes.size()) ||
      Rf_xlength(operations) != count || Rf_xlength(operands) != count ||
      Rf_xlength(settings) != count) {
    refuse_program("its fields differ in length");
  }

  Program program{{}, {}, as_slot(output[0])};
  for (R_xlen_t i = 0; i < Rf_xlength(constants); ++i) {
    SEXP constant = VECTOR_ELT(constants, i);
    const auto size = static_cast<std::size_t>(std::max(sizes[i], 0));
    if (!Rf_isNull(constant) && Rf_xlength(constant) != sizes[i]) {
      refuse_program("a constant has the wrong size");
    }
    if (Rf_isNull(constant) || size == 0) {
      program.slots.push_back({size, nullptr});
    } else {
      program.add_constant(REAL(require_type(constant, REALSXP)), size);
    }
  }
  for (R_xlen_t i = 0; i < count; ++i) {
    Instruction instruction{&find_operation(CHAR(STRING_ELT(operations, i))),
                            as_slot(results[i]),
                            {},
                            integers(VECTOR_ELT(settings, i))};
    for (const int operand : integers(VECTOR_ELT(operands, i)))
      instruction.operands.push_back(as_slot(operand));
    program.code.push_back(std::move(instruction));
  }
  return program;
}

// The cache holds the R object, so that it cannot be modified and its address cannot be reused.
std::shared_ptr<const ExecutionPlan> plan_of(SEXP data) {
  constexpr std::size_t kMaxNumbersCached = 1 << 20;
  struct Cache {
    Rcpp::RObject data;
    const Kernels* path = nullptr;
    std::shared_ptr<const ExecutionPlan> plan;
  };
  static Cache& cache = *new Cache;  // never destroyed, since R may be gone by then
  if (cache.plan && cache.data == data && cache.path == &kernels()) return cache.plan;
  auto plan = std::make_shared<const ExecutionPlan>(as_program(data));
  std::size_t numbers = 0;
  for (const Program* program : {&plan->program(), &plan->batch_program()}) {
    for (const SlotInfo& slot : program->slots) numbers += slot.constant ? slot.size : 0;
  }
  if (numbers <= kMaxNumbersCached) cache = {data, &kernels(), plan};
  return plan;
}

}  // namespace buffon
