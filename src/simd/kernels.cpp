#include "simd/kernels.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>

#include "parallel/failure.h"

namespace buffon {

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define BUFFON_DECLARE_PATH(path) \
  namespace path {                \
  extern const Kernels kKernels;  \
  }
BUFFON_DECLARE_PATH(avx512)
BUFFON_DECLARE_PATH(avx2)
BUFFON_DECLARE_PATH(baseline)

namespace {

struct Path {
  std::string name;
  const Kernels* kernels;
};

std::vector<Path> detect_paths() {
  std::vector<Path> paths;
#ifdef BUFFON_WIDE_PATHS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
      paths.push_back({"avx512", &avx512::kKernels});
    }
    paths.push_back({"avx2", &avx2::kKernels});
  }
#endif
  paths.push_back({"baseline", &baseline::kKernels});
  return paths;
}

const std::vector<Path>& available_paths() {
  static const std::vector<Path> paths = detect_paths();
  return paths;
}

std::atomic<const Kernels*> chosen{&baseline::kKernels};

}  // namespace

const ElementwiseKernels* Kernels::find(std::string_view name) const {
  const ElementwiseKernels* end = elementwise + elementwise_count;
  const auto* found = std::find_if(elementwise, end, [&](const auto& k) { return k.name == name; });
  return found == end ? nullptr : found;
}

const Kernels& kernels() { return *chosen.load(std::memory_order_relaxed); }

std::vector<std::string> simd_paths() {
  std::vector<std::string> names;
  for (const Path& path : available_paths()) names.push_back(path.name);
  return names;
}

std::string choose_simd_path() {
  const char* wanted = std::getenv("BUFFON_SIMD");
  std::string choices;
  for (const Path& path : available_paths()) {
    if (wanted == nullptr || *wanted == '\0' || path.name == wanted) {
      chosen = path.kernels;
      return path.name;
    }
    choices += (choices.empty() ? "" : ", ") + path.name;
  }
  throw Failure("bad_simd_path", std::string("BUFFON_SIMD is \"") + wanted +
                                     "\", but this processor runs only: " + choices + ".");
}

}  // namespace buffon
