#include "io/pattern_files/pattern_source.hpp"

#include <fmt/format.h>

#include <charconv>
#include <utility>

#include "base/format_message.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void append_unescaped(std::string_view typed, std::string& bytes) {
  constexpr std::string_view letters = "tnr\\";
  constexpr std::string_view meanings = "\t\n\r\\";
  for (auto at = typed.find('\\'); at != std::string_view::npos; at = typed.find('\\')) {
    bytes += typed.substr(0, at);
    const std::string_view escape = typed.substr(at, typed.substr(at).starts_with("\\x") ? 4 : 2);
    const char* const end = escape.data() + escape.size();
    unsigned char byte = 0;
    if (const auto letter = letters.find(escape.back());
        escape.size() == 2 && letter != std::string_view::npos) {
      bytes += meanings[letter];
    } else if (escape.size() == 4 && std::from_chars(end - 2, end, byte, 16).ptr == end) {
      bytes += static_cast<char>(byte);
    } else {
      throw ArgumentError(
          fmt::format(R"('{}' is no escape; the escapes are \t, \n, \r, \\ and \xNN)", escape));
    }
    typed.remove_prefix(at + escape.size());
  }
  bytes += typed;
}

void PatternBatch::clear() {
  labels.clear();
  patterns.clear();
  qualities.clear();
  bytes.clear();
  has_reads = false;
  ends_.clear();
}

void PatternBatch::append(std::string_view label, std::string_view pattern) {
  bytes += label;
  end_string();
  bytes += pattern;
  end_string();
}

void PatternBatch::finish(bool has_qualities) {
  std::size_t start = 0;
  const auto take = [&](std::size_t i) {
    const std::size_t from = std::exchange(start, ends_[i]);
    return std::string_view(&bytes[from], start - from);
  };
  for (std::size_t i = 0; i < ends_.size();) {
    labels.push_back(take(i++));
    const std::string_view pattern = take(i++);
    patterns.push_back(pattern.empty() ? blank_pattern : pattern);
    if (has_qualities) qualities.push_back(take(i++));
  }
}

void PatternReading::skip(const BadRow& fault) {
  if (!options.skip_bad)
    throw InputError(message("{} ({} leaves out such rows)", fault.message(), option("skip_bad", true)));
  if (skipped_++ == 0) first_fault_ = fault.message();
}

void PatternReading::end_file(std::string_view name) {
  if (skipped_ == 0) return;
  notices.warn(name, message("skipped {} bad row{}: {}", skipped_, skipped_ == 1 ? "" : "s", first_fault_));
  skipped_ = 0;
}

}  // namespace psidx::detail
