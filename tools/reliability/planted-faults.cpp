// Faults that a sanitizer must report before its silence counts. Each is called with a 1.
#include <climits>
#include <thread>
#include <vector>

extern "C" {

void overflow_heap(int* one) {
  const std::vector<int> numbers(*one);
  *one = *(numbers.data() + *one);
}

void overflow_integer(int* one) { *one += INT_MAX; }

void race(int* one) {
  std::thread other([one] { ++*one; });
  ++*one;
  other.join();
}
}
