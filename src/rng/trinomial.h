#pragma once

#include <cstddef>
#include <optional>

namespace buffon::rng {

// Whether x^p + x^q + 1 is primitive over GF(2), for 0 < q < p. Gives nothing where that needs
// factors of 2^p - 1 that are out of reach.
std::optional<bool> is_primitive_trinomial(std::size_t p, std::size_t q);

}  // namespace buffon::rng
