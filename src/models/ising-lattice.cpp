// Single-site updates on a lattice, sixteen sites at a time. A row of the lattice is stored as two
// halves, its even sites and its odd ones, with a byte of 0 or 1 for each spin. The sites of a half
// are not neighbours, so they can be updated together.
#include <algorithm>
#include <array>
#include <cstring>

#include "models/ising.h"

namespace buffon::models {
namespace {

// The baseline instructions of every processor have vectors of this width.
constexpr std::size_t kLanes = 16;
using Bytes = std::int8_t __attribute__((vector_size(kLanes)));
using Words = std::uint64_t __attribute__((vector_size(kLanes)));
constexpr Bytes kLaneNumbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

Bytes load(const std::int8_t* from) {
  Bytes bytes;
  std::memcpy(&bytes, from, kLanes);
  return bytes;
}

Bytes all_lanes(int value) { return Bytes{} + static_cast<std::int8_t>(value); }

bool any_lane(Bytes bytes) {
  const auto words = reinterpret_cast<Words>(bytes);
  return (words[0] | words[1]) != 0;
}

// Each lane must be from -8 to 7. The multiplication sums a word's bytes into its highest byte.
int sum_lanes(Bytes bytes) {
  const auto words = reinterpret_cast<Words>(bytes + 8);
  return static_cast<int>((words[0] + words[1]) * 0x0101010101010101 >> 56) - 8 * int{kLanes};
}

template <int kDimensions>
class LatticeSampler final : public SpinSampler {
 public:
  LatticeSampler(const Ising& model, Stream stream)
      : model_(model),
        stream_(stream),
        width_(model.sides[0]),
        rows_(model.spins.size() / width_),
        stride_((width_ + 1) / 2 + kLanes + 1),
        bytes_(2 * rows_ * stride_ + 1) {
    tabulate_thresholds();
    for (std::size_t row = 0; row < rows_; ++row) {
      std::size_t apart = 1;
      for (int axis = 1; axis < kDimensions; apart *= model.sides[axis++]) {
        const std::size_t side = model.sides[axis];
        const std::size_t place = row / apart % side;
        for (const std::size_t next : {place + 1, place + side - 1}) {
          beside_.push_back(row - place * apart + next % side * apart);
        }
      }
      for (std::size_t x = 0; x < width_; ++x) {
        bytes_[offset(row, x)] = static_cast<std::int8_t>(model.spins[row * width_ + x] > 0);
      }
      wrap(row);
    }
    count_totals();
  }

  void sweep(bool /*is_warmup*/) override {
    for (std::size_t colour = 0; colour < 2; ++colour) {
      for (std::size_t row = 0; row < rows_; ++row) {
        const std::size_t half = (row + colour) % 2;
        update(row, half, 0, width_ / 2);
        // In a row of odd length the last site is a neighbour of the first.
        if (half == 0 && width_ % 2 == 1) update(row, 0, width_ / 2, width_ / 2 + 1);
      }
    }
  }

  Totals totals() const override {
    const auto sum = static_cast<double>(spin_sum_);
    return {sum, -model_.coupling * static_cast<double>(bond_sum_) - model_.field[0] * sum};
  }

  std::vector<int> spins() const override {
    std::vector<int> spins(model_.spins.size());
    for (std::size_t i = 0; i < spins.size(); ++i) spins[i] = spin(i / width_, i % width_);
    return spins;
  }

 private:
  static constexpr int kNeighbours = 2 * kDimensions;
  static constexpr int kRowsBeside = kNeighbours - 2;

  // The probability that a spin becomes +1, times 256. One random byte is compared with the whole
  // part, and only a tie needs a uniform draw and the fractional part.
  struct Threshold {
    Bytes whole;  // minus 128, because the bytes are signed
    double fraction;
  };

  // Each half has a spare byte before it and several after it.
  std::size_t offset(std::size_t row, std::size_t x) const {
    return 1 + (2 * row + x % 2) * stride_ + x / 2;
  }
  int spin(std::size_t row, std::size_t x) const { return 2 * bytes_[offset(row, x)] - 1; }

  // Copies each end of a row to the place beyond its other end.
  void wrap(std::size_t row) {
    bytes_[offset(row, 1) - 1] = bytes_[offset(row, width_ - 1)];
    bytes_[offset(row, width_)] = bytes_[offset(row, 0)];
  }

  void tabulate_thresholds() {
    for (int is_up = 0; is_up < 2; ++is_up) {
      for (int ups = 0; ups <= kNeighbours; ++ups) {
        const double local_field = model_.coupling * (2 * ups - kNeighbours) + model_.field[0];
        const double log_odds = 2 * (model_.beta * local_field);
        const double flip =
            kProposalProbability * std::min(1.0, std::exp(is_up == 1 ? -log_odds : log_odds));
        const double prob = model_.method == Ising::Method::kGibbs ? 1 / (1 + std::exp(-log_odds))
                            : is_up == 1                           ? 1 - flip
                                                                   : flip;
        const int whole = std::min(static_cast<int>(256 * prob), 255);
        thresholds_[is_up][ups] = {all_lanes(whole - 128), 256 * prob - whole};
      }
    }
  }

  void count_totals() {
    for (std::size_t row = 0; row < rows_; ++row) {
      for (std::size_t x = 0; x < width_; ++x) {
        int ahead = spin(row, x + 1);
        for (int k = 0; k < kRowsBeside; k += 2) ahead += spin(beside_[row * kRowsBeside + k], x);
        spin_sum_ += spin(row, x);
        bond_sum_ += spin(row, x) * ahead;
      }
    }
  }

  // The fold unrolls the cases, because the overhead of a loop would exceed its work.
  template <int... kUps>
  Bytes look_up(int is_up, Bytes ups, std::integer_sequence<int, kUps...> /*cases*/) const {
    return (((ups == all_lanes(kUps)) & thresholds_[is_up][kUps].whole) | ...);
  }

  // Returns the new spins as bytes of 0 or 1. `ups` counts the neighbours that are +1.
  Bytes draw_spins(Bytes old, Bytes ups, Bytes is_inside, Stream& stream) const {
    constexpr auto kCases = std::make_integer_sequence<int, kNeighbours + 1>();
    Bytes whole = look_up(0, ups, kCases);
    if (model_.method != Ising::Method::kGibbs) whole ^= -old & (whole ^ look_up(1, ups, kCases));
    const auto random = reinterpret_cast<Bytes>(Words{stream.bits(), stream.bits()});
    Bytes is_up = random < whole;
    const Bytes is_tied = (random == whole) & is_inside;
    if (any_lane(is_tied)) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        if (is_tied[lane] == 0) continue;
        is_up[lane] =
            static_cast<std::int8_t>(stream.uniform() < thresholds_[old[lane]][ups[lane]].fraction);
      }
    }
    return old ^ ((old ^ is_up) & is_inside & 1);
  }

  // Updates the sites of a half from `begin` up to `end`.
  void update(std::size_t row, std::size_t half, std::size_t begin, std::size_t end) {
    std::int8_t* const own = &bytes_[offset(row, half)];
    const std::int8_t* const left = &bytes_[offset(row, 1 - half) + half - 1];
    std::array<const std::int8_t*, kRowsBeside> beside{};
    for (int k = 0; k < kRowsBeside; ++k) {
      beside[k] = &bytes_[offset(beside_[row * kRowsBeside + k], half)];
    }
    // Locals can stay in registers, whereas a store of bytes might alias any member.
    Stream stream = stream_;
    std::int64_t spin_change = 0;
    std::int64_t bond_change = 0;
    for (std::size_t i = begin; i < end; i += kLanes) {
      Bytes ups = load(left + i) + load(left + i + 1);
      for (const std::int8_t* other : beside) ups += load(other + i);
      const Bytes old = load(own + i);
      const Bytes is_inside = kLaneNumbers < all_lanes(static_cast<int>(std::min(end - i, kLanes)));
      const Bytes fresh = draw_spins(old, ups, is_inside, stream);
      std::memcpy(own + i, &fresh, kLanes);
      const Bytes neighbour_sum = ups + ups - all_lanes(kNeighbours);
      spin_change += sum_lanes(fresh - old);
      bond_change += sum_lanes((neighbour_sum & -fresh) - (neighbour_sum & -old));
    }
    stream_ = stream;
    spin_sum_ += 2 * spin_change;
    bond_sum_ += 2 * bond_change;
    wrap(row);
  }

  const Ising& model_;
  Stream stream_;
  std::size_t width_;
  std::size_t rows_;
  std::size_t stride_;
  std::vector<std::int8_t> bytes_;
  std::vector<std::size_t> beside_;  // for each row, its neighbours ahead and behind on each axis
  Threshold thresholds_[2][kNeighbours + 1];
  std::int64_t spin_sum_ = 0;
  std::int64_t bond_sum_ = 0;
};

}  // namespace

std::unique_ptr<SpinSampler> lattice_sampler(const Ising& model, Stream stream) {
  if (model.sides.size() == 1) return std::make_unique<LatticeSampler<1>>(model, stream);
  if (model.sides.size() == 2) return std::make_unique<LatticeSampler<2>>(model, stream);
  return std::make_unique<LatticeSampler<3>>(model, stream);
}

}  // namespace buffon::models
