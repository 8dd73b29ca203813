/// What passes between a client and its workers. Both run one version of psidx, so numbers go as they lie
/// in memory.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "psidx/error.hpp"

namespace psidx::service {

class Packer {
 public:
  Packer& number(std::uint64_t value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  Packer& text(std::string_view bytes) {
    number(bytes.size()).bytes_.append(bytes);
    return *this;
  }

  Packer& texts(std::span<const std::string_view> all) {
    number(all.size());
    for (const std::string_view one : all) text(one);
    return *this;
  }

  Packer& numbers(std::span<const std::uint64_t> all) {
    return text({reinterpret_cast<const char*>(all.data()), all.size_bytes()});
  }

  std::string finish() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

/// Takes things out in the order in which they were written. Its views are of the message.
class Unpacker {
 public:
  explicit Unpacker(std::string_view message) : rest_(message) {}

  std::uint64_t number() {
    std::uint64_t value = 0;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  std::string_view text() { return take(number()); }

  std::vector<std::string_view> texts() {
    std::vector<std::string_view> all;
    for (std::uint64_t left = number(); left > 0; --left) all.push_back(text());
    return all;
  }

  std::vector<std::uint64_t> numbers() {
    const std::string_view bytes = text();
    std::vector<std::uint64_t> all(bytes.size() / sizeof(std::uint64_t));
    bytes.copy(reinterpret_cast<char*>(all.data()), std::span(all).size_bytes());
    return all;
  }

 private:
  std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) throw FormatError("a message between the client and a worker is cut short");
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  std::string_view rest_;
};

}  // namespace psidx::service
