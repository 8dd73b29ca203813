#include "input/pattern_source.hpp"

#include <fmt/format.h>

#include <charconv>
#include <utility>

#include "input/characters.hpp"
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

void RowSource::read(PatternBatch& batch) {
  while (!batch.is_full() && next_row()) {
    std::string label(trim(row_label_));
    if (label.empty() && options_->pairs)
      label = fmt::format("{}/{}", trim(row_patterns_[0]), trim(row_patterns_[1]));
    for (std::size_t i = 0; i < row_patterns_.size(); ++i) add(batch, label, i);
  }
  batch.finish(false);
}

void RowSource::add(PatternBatch& batch, std::string_view label, std::size_t number) {
  const std::string_view pattern = options_->sequences ? trim(row_patterns_[number]) : row_patterns_[number];
  if (pattern.empty() && !options_->sequences) {
    notices_->warn(place(), "the pattern is empty, and is left out");
    return;
  }
  batch.bytes += label.empty() ? pattern : label;
  const std::vector<std::string>& names = options_->fields.empty() ? options_->columns : options_->fields;
  if (names.size() > 1 && !options_->pairs) batch.bytes.append(":").append(names[number]);
  batch.end_string();
  try {
    options_->escapes ? append_unescaped(pattern, batch.bytes) : void(batch.bytes += pattern);
  } catch (const ArgumentError& error) {
    throw InputError(fmt::format("{}: {}", place(), error.what()));
  }
  batch.end_string();
}

}  // namespace psidx::detail
