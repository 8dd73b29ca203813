#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "store/array.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {

/// The text of a build, in the positions of the index to be: strings end to end, and a position for each
/// terminator. It stays in memory up to a limit, and then moves to a file that has no name.
///
/// The first strings may lie in finished indexes. Of those it knows the ends alone.
class TextSpool {
 public:
  TextSpool(u64 memory_limit, std::filesystem::path folder)
      : memory_limit_(memory_limit), folder_(std::move(folder)) {}

  /// Counts a string of a finished index. These come before any `append`.
  void skip_string(u64 length);
  void append(std::string_view bytes);
  void end_string();
  /// Gives up the memory that holds text.
  void move_to_file();
  /// From now on, reads each `written` as `read`.
  void translate(char written, char read) {
    translation_ = {static_cast<u8>(written), static_cast<u8>(read)};
  }

  /// The positions that can be read. They end where the text does.
  [[nodiscard]] Range held() const { return {skipped_, skipped_ + in_file_ + pending_.size()}; }
  /// Each terminator's position.
  [[nodiscard]] std::span<const u64> ends() const { return ends_; }
  [[nodiscard]] u64 text_bytes_in_memory() const { return pending_.size(); }

  /// From any thread. The byte at a terminator's position is arbitrary.
  void read(u64 first, std::span<u8> out) const;
  /// Frees the text, and keeps the ends.
  void drop_text();

 private:
  u64 memory_limit_;
  std::filesystem::path folder_;
  u64 skipped_ = 0;
  Descriptor file_;
  u64 in_file_ = 0;
  /// What follows the part in the file.
  Buffer<u8> pending_;
  Buffer<u64> ends_;
  std::array<u8, 2> translation_{};
};

/// How many of `ends` lie before `position`, which is the number of the string there.
inline u64 terminators_before(std::span<const u64> ends, u64 position) {
  return static_cast<u64>(std::ranges::lower_bound(ends, position) - ends.begin());
}

/// Reads a spool at a place that drifts either way. The cost is linear in the distance that it drifts.
class TextWindow {
 public:
  explicit TextWindow(const TextSpool& text) : text_(&text) {}

  /// Some of the bytes from `position` on: at least one, if it is held.
  std::span<const u8> from(u64 position) {
    if (position - loaded_.begin >= loaded_.size()) load_around(position);
    return {&bytes_[position - loaded_.begin], loaded_.end - position};
  }

 private:
  static constexpr u64 capacity = u64{1} << 15;

  void load_around(u64 position);

  const TextSpool* text_;
  Range loaded_;
  Buffer<u8> bytes_{capacity};
};

}  // namespace psidx::detail
