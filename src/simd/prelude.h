// Everything that the generic headers use. A path includes this before it switches instruction set,
// so that no shared inline function is compiled with instructions that another processor lacks.
//
// The generic headers (vector.h, vector-math.h, operations.h, density-operations.h, loops.h,
// path.h) are compiled once for each path, in the namespace BUFFON_PATH, on that path's type
// `Real`.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstring>
#include <type_traits>
#include <utility>

#include "math/density.h"
#include "math/numbers.h"
#include "random/xoshiro.h"
#include "simd/kernels.h"
