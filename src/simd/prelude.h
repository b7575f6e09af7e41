// All that path.h and its headers include. A path includes this file before it switches instruction
// set, so that no shared inline function gets instructions that another processor lacks.
//
// Those headers are compiled once for each path, in namespace BUFFON_PATH, on that path's `Real`.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <type_traits>
#include <utility>

#include "math/density.h"
#include "math/numbers.h"
#include "random/xoshiro.h"
#include "random/ziggurat.h"
#include "simd/kernels.h"
#include "simd/traits.h"

// GCC on Windows spills wide vectors by aligned moves, to a stack that is not aligned for them (GCC
// bug 54412). These macros make the assembler write the unaligned moves, which are as fast. Its
// option -muse-unaligned-vector-move does the same, but older assemblers lack it.
#if defined(BUFFON_WIDE_PATHS) && defined(_WIN32) && !defined(__clang__)
#define BUFFON_UNALIGN(from, to) __asm__(".macro " #from " x:vararg\n" #to " \\x\n.endm")
BUFFON_UNALIGN(vmovapd, vmovupd);
BUFFON_UNALIGN(vmovaps, vmovups);
BUFFON_UNALIGN(vmovdqa, vmovdqu);
BUFFON_UNALIGN(vmovdqa32, vmovdqu32);
BUFFON_UNALIGN(vmovdqa64, vmovdqu64);
#endif

// GCC fuses a multiplication into the next addition wherever it can. Clang must be told.
#ifdef __clang__
#define BUFFON_FUSE _Pragma("clang fp contract(fast)")
#else
#define BUFFON_FUSE
#endif
