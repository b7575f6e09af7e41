// Random numbers in bulk.
#pragma once

namespace buffon::BUFFON_PATH {

// Calls use(i, bits) with random words for the positions from i on, in no particular order.
template <typename Use>
inline void for_each_word(WideState& state, std::size_t count, Use use) {
  for (std::size_t lane = 0; lane < kWidestVector; lane += kWidth) {
    Bits words[4];
    for (int w = 0; w < 4; ++w) std::memcpy(&words[w], &state.words[w][lane], sizeof(Bits));
    for (std::size_t i = 0; i < count; i += kWidestVector) {
      Bits bits;
      xoshiro_next(words, bits);
      use(i + lane, bits);
    }
    for (int w = 0; w < 4; ++w) std::memcpy(&state.words[w][lane], &words[w], sizeof(Bits));
  }
}

// The middle of one of 2^52 equal cells, as in Stream::uniform().
inline Real to_unit(Bits bits) { return as_real(bits >> 12 | kBitsOfOne) - (1 - 0x1p-53); }

struct StoreUniforms {
  double* out;
  void operator()(std::size_t i, Bits bits) const { store(out + i, to_unit(bits)); }
};

struct StoreWords {
  double* out;
  void operator()(std::size_t i, Bits bits) const { store(out + i, as_real(bits)); }
};

inline void fill_uniform(WideState& state, double* out, std::size_t count) {
  for_each_word(state, count, StoreUniforms{out});
}

// The lowest bits of a word choose the layer, the next bit the sign, and the top 52 the point.
template <std::size_t... Lane>
inline std::size_t place_in_layers(const double* edges, bool is_signed, double* out,
                                   std::size_t count, ZigguratMiss* misses,
                                   std::index_sequence<Lane...>) {
  const std::uint64_t sign = is_signed ? kSignBit : 0;
  std::size_t missed = 0;
  for (std::size_t i = 0; i < count; i += kWidth) {
    std::uint64_t words[kWidth];
    (std::memcpy(&words[Lane], out + i + Lane, sizeof(double)), ...);
    const Bits bits = as_bits(load(out + i));
    const Real x = rounded(to_unit(bits) * Real{edges[words[Lane] % Ziggurat::kLayers]...});
    const Real core{edges[words[Lane] % Ziggurat::kLayers + 1]...};
    store(out + i, as_real(as_bits(x) | (bits << (63 - Ziggurat::kLayerBits) & sign)));
    if (all_between(x - core, -DBL_MAX, -DBL_MIN)) continue;
    ((misses[missed] = {static_cast<std::uint32_t>(i + Lane),
                        static_cast<std::uint32_t>(words[Lane] % Ziggurat::kLayers)},
      missed += x[Lane] >= core[Lane]),
     ...);
  }
  return missed;
}

inline std::size_t fill_ziggurat(WideState& state, const double* edges, bool is_signed, double* out,
                                 std::size_t count, ZigguratMiss* misses) {
  for_each_word(state, count, StoreWords{out});
  return place_in_layers(edges, is_signed, out, count, misses, std::make_index_sequence<kWidth>());
}

}  // namespace buffon::BUFFON_PATH
