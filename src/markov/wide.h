#pragma once

#include <algorithm>
#include <cmath>

namespace buffon {

// A number that is not negative, with the digits of a double and a far wider range.
class Wide {
 public:
  explicit Wide(double value = 0, int scale = 0) : digits_(value), scale_(scale) {
    if (value == 0) {
      scale_ = kScaleOfZero;
      return;
    }
    for (; digits_ >= 0x1p128; ++scale_) digits_ *= 0x1p-256;
    for (; digits_ < 0x1p-128; --scale_) digits_ *= 0x1p256;
  }

  explicit operator double() const { return std::ldexp(digits_, 256 * std::clamp(scale_, -9, 9)); }
  explicit operator bool() const { return digits_ != 0; }

  Wide operator*(Wide other) const { return Wide(digits_ * other.digits_, scale_ + other.scale_); }
  Wide operator/(Wide other) const { return Wide(digits_ / other.digits_, scale_ - other.scale_); }

  Wide& operator+=(Wide other) {
    if (other.scale_ > scale_) std::swap(*this, other);
    const int gap = scale_ - other.scale_;
    if (gap < 2) *this = Wide(digits_ + other.digits_ * (gap == 0 ? 1 : 0x1p-256), scale_);
    return *this;
  }

 private:
  static constexpr int kScaleOfZero = -(1 << 29);

  double digits_;
  int scale_;  // the value is digits_ * 2^(256 scale_)
};

}  // namespace buffon
