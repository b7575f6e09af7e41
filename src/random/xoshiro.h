// xoshiro256++ of Blackman and Vigna (2021), "Scrambled linear pseudorandom number generators".
#pragma once

namespace buffon {

// Advances four words of state and writes 64 random bits. `Word` is std::uint64_t or a SIMD vector
// of them; forced inlining gives the code the instruction set of its caller.
template <typename Word>
[[gnu::always_inline]] inline void xoshiro_next(Word* state, Word& bits) {
  const Word sum = state[0] + state[3];
  bits = ((sum << 23) | (sum >> 41)) + state[0];
  const Word shifted = state[1] << 17;
  state[2] ^= state[0];
  state[3] ^= state[1];
  state[1] ^= state[2];
  state[0] ^= state[3];
  state[2] ^= shifted;
  state[3] = (state[3] << 45) | (state[3] >> 19);
}

}  // namespace buffon
