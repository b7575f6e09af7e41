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

// GCC fuses a multiplication into the next addition wherever it can. Clang must be told.
#ifdef __clang__
#define BUFFON_FUSE _Pragma("clang fp contract(fast)")
#else
#define BUFFON_FUSE
#endif
