#include "bootstrap/scheme.h"

namespace buffon::bootstrap {
namespace {

// Draws exactly uniform integers below a bound, by the method of Lemire (2019).
class UniformIndex {
 public:
  explicit UniformIndex(std::uint32_t bound) : bound_(bound), threshold_(-bound % bound) {}

  std::uint32_t operator()(Stream& stream) const { return from(stream.bits(), stream); }

  // Calls `take(i, number)` for each i below `count`, and gets two numbers from each 64-bit word.
  template <typename Take>
  void repeat(Stream& shared, std::size_t count, Take take) const {
    Stream stream = shared;  // A local copy can stay in registers.
    for (std::size_t i = 0; i + 1 < count; i += 2) {
      const std::uint64_t word = stream.bits();
      take(i, from(word, stream));
      take(i + 1, from(word >> 32, stream));
    }
    if (count % 2 == 1) take(count - 1, (*this)(stream));
    shared = stream;
  }

 private:
  std::uint32_t from(std::uint32_t bits, Stream& stream) const {
    std::uint64_t product = bits * bound_;
    while (static_cast<std::uint32_t>(product) < threshold_)
      product = (stream.bits() >> 32) * bound_;
    return product >> 32;
  }

  std::uint64_t bound_;
  std::uint32_t threshold_;
};

void draw_block_resample(const Scheme& scheme, Stream& stream, double* point) {
  const auto length = static_cast<std::uint32_t>(scheme.block);
  const UniformIndex start(scheme.rows - (scheme.kind == Scheme::Kind::kMoving ? length - 1 : 0));
  const bool is_geometric = scheme.kind == Scheme::Kind::kStationary;
  std::uint32_t row = 0;
  std::uint32_t taken = 0;
  for (std::uint32_t i = 0; i < scheme.rows; ++i, ++taken) {
    if (i == 0 || (is_geometric ? stream.uniform() * scheme.block < 1 : taken == length)) {
      row = start(stream);
      taken = 0;
    } else if (++row == scheme.rows) {
      row = 0;
    }
    point[i] = row + kRowOffset;
  }
}

}  // namespace

void Scheme::draw(Stream& stream, double* point) const {
  if (kind == Kind::kOrdinary) {
    UniformIndex(rows).repeat(stream, rows, [&](auto i, auto row) { point[i] = row + kRowOffset; });
  } else if (kind == Kind::kStratified) {
    for (const std::vector<std::uint32_t>& members : strata) {
      UniformIndex(members.size()).repeat(stream, members.size(), [&](auto i, auto member) {
        point[members[i]] = members[member] + kRowOffset;
      });
    }
  } else if (kind != Kind::kParametric) {
    draw_block_resample(*this, stream, point);
  }
}

}  // namespace buffon::bootstrap
