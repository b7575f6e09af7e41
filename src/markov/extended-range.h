#pragma once

#include <algorithm>
#include <cmath>

namespace buffon {

// A non-negative number with the precision of a double and an extended range of exponents.
class Extended {
 public:
  explicit Extended(double value = 0, int scale = 0) : value_(value), scale_(scale) {
    if (value == 0) {
      scale_ = kScaleOfZero;
      return;
    }
    for (; value_ >= 0x1p128; ++scale_) value_ *= 0x1p-256;
    for (; value_ < 0x1p-128; --scale_) value_ *= 0x1p256;
  }

  explicit operator double() const { return std::ldexp(value_, 256 * std::clamp(scale_, -9, 9)); }
  explicit operator bool() const { return value_ != 0; }

  Extended operator*(Extended y) const { return Extended(value_ * y.value_, scale_ + y.scale_); }
  Extended operator/(Extended y) const { return Extended(value_ / y.value_, scale_ - y.scale_); }

  Extended& operator+=(Extended other) {
    if (other.scale_ > scale_) std::swap(*this, other);
    const int gap = scale_ - other.scale_;
    if (gap < 2) *this = Extended(value_ + other.value_ * (gap == 0 ? 1 : 0x1p-256), scale_);
    return *this;
  }

 private:
  static constexpr int kScaleOfZero = -(1 << 29);

  double value_;
  int scale_;  // the number is value_ * 2^(256 scale_)
};

}  // namespace buffon
