// Preloaded before a sanitizer, whose own operator new ends the process where it should throw.
#include <cstdlib>
#include <new>

namespace {

void* or_throw(void* memory) {
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

void* operator new(std::size_t size) { return or_throw(std::malloc(size)); }

void* operator new(std::size_t size, std::align_val_t alignment) {
  void* memory = nullptr;
  const bool failed = posix_memalign(&memory, static_cast<std::size_t>(alignment), size) != 0;
  return or_throw(failed ? nullptr : memory);
}
