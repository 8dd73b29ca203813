/// What passes between psidx-cluster's client and its workers. Both run one version of psidx, so plain
/// structs go as they lie in memory.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "psidx/error.hpp"

namespace psidx::cli {

class MessageWriter {
 public:
  MessageWriter& number(std::uint64_t value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  MessageWriter& text(std::string_view bytes) {
    number(bytes.size()).bytes_.append(bytes);
    return *this;
  }

  MessageWriter& texts(std::span<const std::string_view> all) {
    number(all.size());
    for (const std::string_view one : all) text(one);
    return *this;
  }

  /// The rows must hold no pointer.
  template <class Rows>
    requires std::is_trivially_copyable_v<typename Rows::value_type>
  MessageWriter& rows(const Rows& all) {
    return text({reinterpret_cast<const char*>(all.data()), std::span(all).size_bytes()});
  }

  std::string finish() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

/// Takes things out in the order in which they were written. Its views are of the message.
class MessageReader {
 public:
  explicit MessageReader(std::string_view message) : rest_(message) {}

  bool at_end() const { return rest_.empty(); }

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

  template <class Row>
  std::vector<Row> rows() {
    std::vector<Row> all;
    append_rows(all);
    return all;
  }

  template <class Row>
  void append_rows(std::vector<Row>& all) {
    const std::string_view bytes = text();
    const std::size_t count = bytes.size() / sizeof(Row);
    all.resize(all.size() + count);
    bytes.copy(reinterpret_cast<char*>(std::span(all).last(count).data()), count * sizeof(Row));
  }

 private:
  std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) throw FormatError("a message between the client and a worker is cut short");
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  std::string_view rest_;
};

/// The rows of replies that hold nothing else: by pattern, and then in the order of the shards.
template <class Row>
std::vector<Row> joined_rows(std::span<const std::string> replies, std::uint64_t Row::* pattern) {
  std::vector<Row> all;
  for (const std::string& reply : replies) {
    for (MessageReader reader(reply); !reader.at_end();) reader.append_rows(all);
  }
  std::ranges::stable_sort(all, {}, pattern);
  return all;
}

}  // namespace psidx::cli
