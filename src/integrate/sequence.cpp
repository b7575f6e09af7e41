#include "integrate/sequence.h"

#include <algorithm>
#include <array>
#include <boost/random/detail/sobol_table.hpp>
#include <numeric>

#include "integrate/scramble.h"
#include "parallel/blocks.h"
#include "parallel/failure.h"

namespace buffon::integrate {
namespace {

using Words = std::vector<std::uint64_t>;
using JoeKuo = boost::random::detail::qrng_tables::sobol;

constexpr unsigned kBits = 54;
constexpr std::uint64_t kMaxTableEntries = 1 << 22;

Words bases_of(Method method, std::size_t dimension) {
  Words bases(method == Method::kSobol ? dimension : 0, 2);
  for (std::uint64_t x = 2; bases.size() < dimension; ++x) {
    std::size_t k = 0;
    while (k < bases.size() && bases[k] * bases[k] <= x && x % bases[k] != 0) ++k;
    if (k == bases.size() || bases[k] * bases[k] > x) bases.push_back(x);
  }
  return bases;
}

// Sobol's direction numbers, with the first binary digit after the point in the lowest bit.
Words directions_of(Method method, std::size_t axis) {
  if (method != Method::kSobol) return {};
  if (axis >= JoeKuo::max_dimension) throw Failure("bad_argument", "Too many dimensions.");
  Words v(kBits);
  if (axis == 0) {
    for (unsigned k = 0; k < kBits; ++k) v[k] = std::uint64_t{1} << k;
    return v;
  }
  const unsigned polynomial = JoeKuo::polynomial(axis - 1);
  unsigned degree = 1;
  while (polynomial >> (degree + 1) != 0) ++degree;
  for (unsigned k = 0; k < degree; ++k) {
    const std::uint64_t start = JoeKuo::minit(axis - 1, k);
    for (unsigned bit = 0; bit <= k; ++bit) v[k] |= (start >> bit & 1) << (k - bit);
  }
  for (unsigned k = degree; k < kBits; ++k) {
    v[k] = v[k - degree] << degree;
    for (unsigned lag = 1; lag <= degree; ++lag) {
      if ((polynomial >> (degree - lag) & 1) != 0) v[k] ^= v[k - lag];
    }
  }
  return v;
}

// Writes the digits of one coordinate of consecutive points. Sobol's are in Gray code order.
void write_digits(const Words& directions, std::uint64_t first, std::size_t count,
                  std::uint64_t* digits) {
  if (directions.empty()) {
    std::iota(digits, digits + count, first);
    return;
  }
  std::uint64_t x = 0;
  for (std::uint64_t gray = first ^ first >> 1; gray != 0; gray &= gray - 1) {
    x ^= directions[__builtin_ctzll(gray)];
  }
  for (std::size_t i = 0; i < count; ++i) {
    digits[i] = x;
    x ^= directions[__builtin_ctzll(first + i + 1)];
  }
}

double radical_inverse(std::uint64_t digits, std::uint64_t base) {
  std::uint64_t reversed = 0;
  std::uint64_t span = 1;
  for (; digits != 0; digits /= base, span *= base) reversed = reversed * base + digits % base;
  return static_cast<double>(reversed) / static_cast<double>(span);
}

class Sequence : public Design {
 public:
  Sequence(Method method, std::size_t dimension, std::uint64_t size) {
    // Every replicate fills the tables again, so they must not be much larger than a replicate.
    const std::uint64_t max_entries =
        std::min<std::uint64_t>(4 * size, kMaxTableEntries / dimension);
    for (const std::uint64_t base : bases_of(method, dimension)) {
      axes_.push_back({directions_of(method, axes_.size()), Scramble(base, size, max_entries)});
    }
  }

  void restart(Stream& stream) override {
    for (Axis& axis : axes_) axis.scramble.restart(stream);
  }

  void fill(draw::Source& source, std::uint64_t first, std::size_t count, double* u) override {
    digits_.resize(count);
    for (const Axis& axis : axes_) {
      source.uniforms(u, count);
      write_digits(axis.directions, first, count, digits_.data());
      axis.scramble.place(digits_.data(), count, u);
      u += count;
    }
  }

 private:
  struct Axis {
    Words directions;  // empty for Halton's
    Scramble scramble;
  };

  std::vector<Axis> axes_;
  Words digits_;
};

}  // namespace

std::unique_ptr<Design> make_sequence(Method method, std::size_t dimension, std::uint64_t size) {
  return std::make_unique<Sequence>(method, dimension, size);
}

void write_sequence(Method method, std::size_t n, std::size_t dimension, const Key* key,
                    Runner& runner, double* out) {
  constexpr std::size_t kBatch = 1024;
  const Words bases = bases_of(method, dimension);
  for_each_block(runner, dimension, 1, [&](const Block& column, Worker& worker) {
    const std::size_t axis = column.index;
    const Words directions = directions_of(method, axis);
    draw::Source source(key != nullptr ? *key : Key{}, axis);
    Scramble scramble(bases[axis], std::uint64_t{1} << 31, kBatch);
    if (key != nullptr) scramble.restart(source.stream());
    std::array<std::uint64_t, kBatch> digits{};
    for_each_batch({axis, 0, n}, kBatch, worker, [&](std::size_t first, std::size_t count) {
      double* u = out + axis * n + first;
      write_digits(directions, first, count, digits.data());
      if (key != nullptr) {
        source.uniforms(u, count);
        scramble.place(digits.data(), count, u);
      } else {
        for (std::size_t i = 0; i < count; ++i) u[i] = radical_inverse(digits[i], bases[axis]);
      }
    });
  });
}

}  // namespace buffon::integrate
