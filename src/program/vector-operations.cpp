// Subscripts, reductions and running totals.
#include <numeric>

#include "program/operation.h"
#include "program/selection.h"
#include "program/subscript.h"

namespace buffon {
namespace {

bool gives_scalar(const Shapes& sizes) { return sizes.result == 1; }
bool keeps_size(const Shapes& sizes) { return sizes.result == sizes.operands[0]; }

// result = x[index]. Operands: x, index.
bool gather_fits(const Shapes& sizes) { return sizes.result == sizes.operands[1]; }

void run_gather(const ArrayCall& call) {
  const double* x = call.operands[0];
  const double* index = call.operands[1];
  if (call.range_start > 0) {
    std::copy_n(x + call.range_start - 1, call.sizes.result, call.result);
    return;
  }
  const auto extent = static_cast<double>(call.sizes.operands[0]);
  std::transform(index, index + call.sizes.result, call.result, [&](double i) {
    return is_inside(i, extent) ? x[offset_of(i)] : read_outside(i);
  });
}

void gather_backward(const ArrayCall& call, const Adjoints& adjoints) {
  const double* index = call.operands[1];
  double* x = adjoints.operands[0];
  if (call.range_start > 0) {
    kernels().add_multiple(1, adjoints.result, x + call.range_start - 1, call.sizes.result);
    return;
  }
  const auto extent = static_cast<double>(call.sizes.operands[0]);
  for (std::size_t i = 0; i < call.sizes.result; ++i) {
    if (is_inside(index[i], extent)) x[offset_of(index[i])] += adjoints.result[i];
  }
}

// result[index] = values, in place. Operands: values, index.
bool store_fits(const Shapes& sizes) {
  return sizes.operands[0] == 1 || sizes.operands[0] == sizes.operands[1];
}

void run_store(const ArrayCall& call) {
  const double* values = call.operands[0];
  const double* index = call.operands[1];
  const std::size_t stride = call.sizes.operands[0] > 1 ? 1 : 0;
  if (call.range_start > 0 && stride == 1) {
    std::copy_n(values, call.sizes.operands[0], call.result + call.range_start - 1);
    return;
  }
  for (std::size_t i = 0; i < call.sizes.operands[1]; ++i) {
    if (is_inside(index[i], static_cast<double>(call.sizes.result))) {
      call.result[offset_of(index[i])] = values[i * stride];
    } else {
      write_outside(index[i]);
    }
  }
}

// The loop runs backwards, because only the last write to a position reaches the result.
void store_backward(const ArrayCall& call, const Adjoints& adjoints) {
  const double* index = call.operands[1];
  const std::size_t stride = call.sizes.operands[0] > 1 ? 1 : 0;
  for (std::size_t i = call.sizes.operands[1]; i-- > 0;) {
    if (std::isnan(index[i])) continue;
    double& adjoint = adjoints.result[offset_of(index[i])];
    if (adjoints.operands[0] != nullptr) adjoints.operands[0][i * stride] += adjoint;
    adjoint = 0;
  }
}

// The positions that a logical subscript selects, with NA for NA, padded with NA to full length.
void run_positions(const ArrayCall& call) {
  double* next = call.result;
  for (std::size_t i = 0; i < call.sizes.result; ++i) {
    const double picked = call.operands[0][i];
    if (picked != 0) *next++ = std::isnan(picked) ? picked : static_cast<double>(i + 1);
  }
  std::fill(next, call.result + call.sizes.result, missing_value());
}

// As order(): stable, with NA last.
void run_order(const ArrayCall& call) {
  std::iota(call.result, call.result + call.sizes.result, 1.0);
  std::stable_sort(call.result, call.result + call.sizes.result, [&](double i, double j) {
    const double a = call.operands[0][offset_of(i)];
    const double b = call.operands[0][offset_of(j)];
    return a < b || (std::isnan(b) && !std::isnan(a));
  });
}

// As sort(x)[ranks]. Operands: x, ranks.
void run_order_statistics(const ArrayCall& call) {
  const double* ranks = call.operands[1];
  std::vector<double>& values = call.context->numbers;
  values.resize(call.sizes.operands[0]);
  double* end = values.data();
  std::for_each_n(call.operands[0], values.size(), [&](double x) {
    *end = x;
    end += !std::isnan(x);
  });
  const auto count = static_cast<std::size_t>(end - values.data());
  const auto is_present = [&](double rank) { return is_inside(rank, static_cast<double>(count)); };

  std::vector<std::size_t>& offsets = call.context->positions;
  offsets.clear();
  for (std::size_t k = 0; k < call.sizes.result; ++k) {
    if (is_present(ranks[k])) offsets.push_back(offset_of(ranks[k]));
  }
  select_ranks(values.data(), count, offsets);
  std::transform(ranks, ranks + call.sizes.result, call.result, [&](double rank) {
    return is_present(rank) ? values[offset_of(rank)] : missing_value();
  });
}

// Among equal values, the adjoint goes to the one that a stable sort puts at the rank.
void order_statistics_backward(const ArrayCall& call, const Adjoints& adjoints) {
  const double* x = call.operands[0];
  const std::size_t size = call.sizes.operands[0];
  for (std::size_t k = 0; k < call.sizes.result; ++k) {
    const double value = call.result[k];
    if (std::isnan(value)) continue;
    std::ptrdiff_t rank = std::count_if(x, x + size, [&](double other) { return other < value; });
    for (std::size_t i = 0; i < size; ++i) {
      if (x[i] != value || rank++ != offset_of(call.operands[1][k])) continue;
      adjoints.operands[0][i] += adjoints.result[k];
      break;
    }
  }
}

// The position of the first largest element. As in max(), NA beats NaN, and NaN beats numbers.
void run_position_of_max(const ArrayCall& call) {
  const double* x = call.operands[0];
  std::size_t best = 0;
  double largest = x[0];
  for (std::size_t i = 1; i < call.sizes.operands[0]; ++i) {
    if (x[i] > largest || (std::isnan(x[i]) && !is_missing(largest))) {
      best = i;
      largest = x[i];
    }
  }
  call.result[0] = static_cast<double>(best + 1);
}

// A product with a separate exponent. Like R's on x86-64, it does not overflow midway.
class WideProduct {
 public:
  void multiply(double x) {
    const double product = fraction_ * x;
    if (std::isnormal(product) || !std::isfinite(x) || !std::isfinite(fraction_)) {
      fraction_ = product;
      return;
    }
    int own = 0;
    int other = 0;
    fraction_ = std::frexp(fraction_, &own) * std::frexp(x, &other);
    exponent_ += own + other;
  }
  double value() const {
    if (exponent_ == 0) return fraction_;
    return std::ldexp(fraction_,
                      static_cast<int>(std::clamp<std::int64_t>(exponent_, -9999, 9999)));
  }

 private:
  double fraction_ = 1;
  std::int64_t exponent_ = 0;
};

void run_cumprod(const ArrayCall& call) {
  WideProduct product;
  for (std::size_t i = 0; i < call.sizes.result; ++i) {
    product.multiply(call.operands[0][i]);
    call.result[i] = product.value();
  }
}

// This uses no division, so a zero factor is not a special case.
void cumprod_backward(const ArrayCall& call, const Adjoints& adjoints) {
  double later = 0;
  for (std::size_t i = call.sizes.result; i-- > 0;) {
    later += adjoints.result[i];
    adjoints.operands[0][i] += chain_product(later, i == 0 ? 1 : call.result[i - 1]);
    later = chain_product(later, call.operands[0][i]);
  }
}

void run_cumsum(const ArrayCall& call) {
  std::partial_sum(call.operands[0], call.operands[0] + call.sizes.result, call.result);
}

void cumsum_backward(const ArrayCall& call, const Adjoints& adjoints) {
  double later = 0;
  for (std::size_t i = call.sizes.result; i-- > 0;) {
    later += adjoints.result[i];
    adjoints.operands[0][i] += later;
  }
}

}  // namespace

std::vector<Operation> vector_operations() {
  constexpr auto kUpdates = ArrayOperation::Effect::kUpdatesResult;
  constexpr ArrayOperation kGather{gather_fits, run_gather, gather_backward, 0b10};
  constexpr ArrayOperation kStore{store_fits, run_store, store_backward, 0b10, kUpdates};
  constexpr ArrayOperation kOrderStatistics{gather_fits, run_order_statistics,
                                            order_statistics_backward, 0b11 | kReadsResult};
  constexpr ArrayOperation kCumprod{keeps_size, run_cumprod, cumprod_backward, 0b1 | kReadsResult};
  return {{"gather", Kind::kArray, 2, 0, 0b01, kGather, Opcode::kGather},
          {"store", Kind::kArray, 2, 0, 0b01, kStore, Opcode::kStore},
          {"positions", Kind::kArray, 1, 0, 0, {keeps_size, run_positions}},
          {"order", Kind::kArray, 1, 0, 0, {keeps_size, run_order}},
          {"order_statistics", Kind::kArray, 2, 0, 0b01, kOrderStatistics},
          {"position_of_max", Kind::kArray, 1, 0, 0, {gives_scalar, run_position_of_max}},
          {"cumsum", Kind::kArray, 1, 0, 0b1, {keeps_size, run_cumsum, cumsum_backward}},
          {"cumprod", Kind::kArray, 1, 0, 0b1, kCumprod}};
}

}  // namespace buffon
