// Saves a chain as plain numbers, and restores it. A class lists its fields once, in an archive()
// method that serves both directions. The order of the fields is part of the format of saved runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "parallel/failure.h"
#include "random/stream.h"

namespace buffon::mcmc {

using Vector = std::vector<double>;
using Indices = std::vector<std::size_t>;

class Archive {
 public:
  static Archive saving_to(Vector& numbers) { return {&numbers, nullptr}; }
  static Archive loading_from(const Vector& numbers) { return {nullptr, &numbers}; }

  // Loading never resizes a vector, so damaged numbers cannot cause an access out of bounds.
  template <typename... Fields>
  void operator()(Fields&... fields) {
    (transfer(fields), ...);
  }

  void check_exhausted() const { require(read_ == source_->size()); }

  static void require(bool is_sound) {
    if (!is_sound) throw Failure("damaged_object", "The saved state of the chains is damaged.");
  }

 private:
  Archive(Vector* sink, const Vector* source) : sink_(sink), source_(source) {}

  void transfer(double& number) {
    if (sink_ != nullptr) {
      sink_->push_back(number);
    } else {
      require(read_ < source_->size());
      number = (*source_)[read_++];
    }
  }

  void transfer(Vector& numbers) {
    for (double& number : numbers) transfer(number);
  }

  void transfer(Stream& stream) {
    Stream::State state = stream.state();
    for (std::uint64_t& word : state) {
      std::uint64_t high = word >> 32;
      std::uint64_t low = word & 0xffffffff;
      (*this)(high, low);
      word = high << 32 | low;
    }
    require(state != Stream::State{});
    stream = Stream(state);
  }

  template <typename Field>
  void transfer(Field& field) {
    if constexpr (std::is_integral_v<Field>) {
      auto number = static_cast<double>(field);
      transfer(number);
      require(number >= 0 && number <= 0x1p53);
      field = static_cast<Field>(number);
    } else {
      field.archive(*this);
    }
  }

  Vector* sink_;
  const Vector* source_;
  std::size_t read_ = 0;
};

}  // namespace buffon::mcmc
