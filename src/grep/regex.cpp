#include "grep/regex.hpp"

#include <fmt/format.h>
#include <re2/re2.h>

#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

using re2::RE2;

RE2::Options grep_settings(bool is_bytes) {
  RE2::Options options;
  options.set_encoding(is_bytes ? RE2::Options::EncodingLatin1 : RE2::Options::EncodingUTF8);
  options.set_longest_match(true);
  options.set_never_nl(true);
  options.set_log_errors(false);
  return options;
}

std::string shortened(std::string_view text) {
  constexpr u64 most_shown = 60;
  return text.size() <= most_shown ? std::string(text) : std::string(text.substr(0, most_shown)) + "...";
}

std::string_view remedy_for(const RE2& regex) {
  const std::string& part = regex.error_arg();
  if (regex.error_code() == RE2::ErrorBadEscape && part.size() == 2 && part[1] >= '1' && part[1] <= '9') {
    return "; RE2 has no back-references";
  }
  if (part.starts_with("(?=") || part.starts_with("(?!") || part.starts_with("(?<")) {
    return "; RE2 has no look-ahead or look-behind";
  }
  return regex.error_code() == RE2::ErrorRepeatSize ? "; counts go up to 1000, nested ones multiplied" : "";
}

std::optional<Range> search_with(const RE2& regex, std::string_view text, Range within, RE2::Anchor anchor) {
  re2::StringPiece match;
  if (!regex.Match({text.data(), text.size()}, within.begin, within.end, anchor, &match, 1)) return {};
  const auto begin = static_cast<u64>(match.data() - text.data());
  return Range{begin, begin + match.size()};
}

}  // namespace

Regex::Regex(std::string syntax, bool is_bytes) : syntax_(std::move(syntax)), is_bytes_(is_bytes) {}

Regex::~Regex() = default;

void Regex::check(std::string_view typed, bool is_bytes) {
  const RE2 regex({typed.data(), typed.size()}, grep_settings(is_bytes));
  if (regex.ok()) return;
  if (regex.error_code() == RE2::ErrorPatternTooLarge) {
    throw ArgumentError(
        fmt::format("the regular expression '{}' is too large; repeat less, or split it", shortened(typed)));
  }
  throw ArgumentError(fmt::format("bad regular expression '{}': {}{}", shortened(typed),
                                  shortened(regex.error()), remedy_for(regex)));
}

const RE2& Regex::compiled() {
  if (compiled_) return *compiled_;
  // A limit, of which the automaton takes what it needs. It grows so that no fixed string is too long.
  RE2::Options options = grep_settings(is_bytes_);
  options.set_max_mem((std::int64_t{32} << 20) + 256 * std::ssize(syntax_));
  auto regex = std::make_unique<RE2>(syntax_, options);
  if (!regex->ok()) throw ArgumentError("cannot search for these patterns: " + shortened(regex->error()));
  compiled_ = std::move(regex);
  return *compiled_;
}

bool Regex::occurs_in(std::string_view text) {
  return compiled().Match({text.data(), text.size()}, 0, text.size(), RE2::UNANCHORED, nullptr, 0);
}

std::optional<Range> Regex::find(std::string_view text, Range within) {
  return search_with(compiled(), text, within, RE2::UNANCHORED);
}

std::optional<Range> Regex::find_at_start(std::string_view text, Range within) {
  return search_with(compiled(), text, within, RE2::ANCHOR_START);
}

}  // namespace psidx::detail
