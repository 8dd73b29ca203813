#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "psidx/message.hpp"

namespace psidx::detail {

/// Throws an IoError of the form "NAME: cannot ACTION: what errno says".
[[noreturn]] void throw_system_error(const Message& name, std::string_view action);

/// An open file descriptor, closed with its owner.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

  /// Writes all of `bytes`, or throws an error that names `name`.
  void write(std::span<const std::byte> bytes, const Message& name) const;
  /// Some file systems report a failed write only here.
  void close(const Message& name);

 private:
  int number_ = -1;
};

}  // namespace psidx::detail
