// Writes the package's random bits to standard output until it is closed. See dieharder.sh.
#include <array>
#include <cstdint>
#include <cstdio>
#include <string_view>

#include "random/stream.h"
#include "simd/wide-stream.h"

int main(int argc, char** argv) {
  constexpr std::size_t kWords = 1 << 14;
  const bool is_interleaved = argc > 1 && std::string_view(argv[1]) == "interleaved";
  const buffon::Key key = {1, 0};  // nearly all zeros, the hardest case for the seeding
  buffon::choose_simd_path();
  buffon::Stream single(key, 0);
  buffon::WideStream interleaved(key, 0);

  static std::array<double, kWords> uniforms;
  static std::array<std::uint32_t, kWords> words;
  do {
    if (is_interleaved) {
      interleaved.fill_uniform(uniforms.data(), kWords);
      for (std::size_t i = 0; i < kWords; ++i) {
        words[i] = static_cast<std::uint32_t>(uniforms[i] * 0x1p32);
      }
    } else {
      for (std::size_t i = 0; i < kWords; i += 2) {
        const std::uint64_t bits = single.bits();
        words[i] = static_cast<std::uint32_t>(bits >> 32);
        words[i + 1] = static_cast<std::uint32_t>(bits);
      }
    }
  } while (std::fwrite(words.data(), sizeof words[0], kWords, stdout) == kWords);
}
