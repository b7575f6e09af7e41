// Reads the lists that `plan_density()` and `plan_kernel()` write in R.
#pragma once

#include <string>
#include <vector>

#include "bindings/draw.h"
#include "bindings/fields.h"
#include "mcmc/jump.h"
#include "mcmc/kernels.h"

namespace buffon::mcmc {

using Functions = std::vector<std::unique_ptr<UserFunction>>;

// R counts from 1.
inline Indices indices(SEXP list, const char* name) {
  Indices result;
  for (const double i : numbers(list, name)) result.push_back(static_cast<std::size_t>(i) - 1);
  return result;
}

inline std::vector<Vector> columns(SEXP matrix) {
  Archive::require(TYPEOF(matrix) == REALSXP && Rf_isMatrix(matrix));
  std::vector<Vector> result(Rf_ncols(matrix));
  const double* cell = REAL(matrix);
  for (Vector& column : result) {
    column.assign(cell, cell + Rf_nrows(matrix));
    cell += column.size();
  }
  return result;
}

class PlanReader {
 public:
  explicit PlanReader(const Functions& functions) : functions_(functions) {}

  Density density(SEXP plan) const {
    return {function(plan, "target"), function(plan, "gradient"), number(plan, "constant"),
            flag(plan, "log"),        numbers(plan, "lower"),     numbers(plan, "upper"),
            text(plan, "label")};
  }

  KernelMaker kernel(SEXP plan) const {
    const std::string type = text(plan, "type");
    if (type == "rw") return random_walk(walk_options(plan));
    if (type == "nuts") return nuts(hamiltonian_options(plan), count(plan, "max_depth"));
    if (type == "hmc") {
      return hmc(hamiltonian_options(plan), count(plan, "leapfrogs"), number(plan, "jitter"));
    }
    if (type == "slice") {
      return slice({indices(plan, "block").at(0), number(plan, "width"), flag(plan, "adapt"),
                    count(plan, "max_steps")});
    }
    if (type == "mh") return metropolis_hastings(proposal_options(plan));
    if (type == "independence") {
      return independence(indices(plan, "block"), as_spec(field(plan, "law")), text(plan, "label"));
    }
    if (type == "gibbs") return gibbs(proposal_options(plan));
    if (type == "tempered") {
      const auto make = flag(plan, "is_parallel") ? parallel_tempering : tempered_transitions;
      return make(kernel(field(plan, "kernel")), numbers(plan, "temperatures"));
    }
    if (type == "jump") {
      return reversible_jump({each(plan, "models", &PlanReader::model),  //
                              each(plan, "moves", &PlanReader::move)});
    }
    const std::vector<KernelMaker> parts = each(plan, "parts", &PlanReader::kernel);
    return type == "mixture" ? mixture(parts, numbers(plan, "weights")) : cycle(parts);
  }

 private:
  template <typename Item>
  std::vector<Item> each(SEXP plan, const char* name, Item (PlanReader::*read)(SEXP) const) const {
    SEXP list = field(plan, name);
    std::vector<Item> items;
    items.reserve(Rf_xlength(list));
    for (R_xlen_t i = 0; i < Rf_xlength(list); ++i) {
      items.push_back((this->*read)(VECTOR_ELT(list, i)));
    }
    return items;
  }

  const UserFunction* function(SEXP plan, const char* name) const {
    return has_field(plan, name) ? functions_.at(count(plan, name) - 1).get() : nullptr;
  }

  static StepOptions step_options(SEXP plan) {
    const std::string first = text(plan, "first_shape");
    const FirstShape first_shape = first == "hessian"    ? FirstShape::kHessian
                                   : first == "surveyed" ? FirstShape::kSurveyed
                                                         : FirstShape::kGiven;
    return {indices(plan, "block"), number(plan, "length"), numbers(plan, "factor"), first_shape,
            flag(plan, "dense"),    flag(plan, "adapt")};
  }

  static RandomWalkOptions walk_options(SEXP plan) {
    const std::string steps = text(plan, "steps");
    const StepLaw law = steps == "t"         ? StepLaw::kStudent
                        : steps == "uniform" ? StepLaw::kUniform
                                             : StepLaw::kNormal;
    return {step_options(plan), law, number(plan, "df"), flag(plan, "multiplicative")};
  }

  static HamiltonianOptions hamiltonian_options(SEXP plan) {
    return {step_options(plan), number(plan, "target_acceptance")};
  }

  ProposalOptions proposal_options(SEXP plan) const {
    return {indices(plan, "block"), function(plan, "draw"), function(plan, "log_density"),
            text(plan, "label")};
  }

  Model model(SEXP plan) const {
    return {density(field(plan, "density")), kernel(field(plan, "kernel")), numbers(plan, "start"),
            number(plan, "log_prior")};
  }

  Passage passage(SEXP plan) const {
    return {count(plan, "model") - 1, function(plan, "draw"), function(plan, "log_density"),
            function(plan, "map"), indices(plan, "order")};
  }

  Move move(SEXP plan) const {
    return {passage(field(plan, "forward")), passage(field(plan, "backward")),
            function(plan, "log_jacobian"), number(plan, "weight"), text(plan, "label")};
  }

  const Functions& functions_;
};

}  // namespace buffon::mcmc
