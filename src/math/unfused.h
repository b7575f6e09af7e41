// Stops the compiler from fusing a product into the next addition, so that scalar code rounds on
// ARM as it does on x86-64, and as R does. Every file that is compiled includes this first, except
// the SIMD paths, which fuse on purpose.
#pragma once

#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif
