#include "queries/grep/regex.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

using re2::RE2;

/// `mebibytes` is a limit, of which the automaton takes what it needs. It grows with the syntax, so that no
/// fixed string is too long.
std::unique_ptr<RE2> compile_form(const Expression& expression, Form form, std::int64_t mebibytes) {
  const std::string syntax = re2_syntax(expression, form);
  RE2::Options options(RE2::Quiet);
  options.set_encoding(expression.is_bytes ? RE2::Options::EncodingLatin1 : RE2::Options::EncodingUTF8);
  options.set_longest_match(!expression.has_lazy_repeat);
  options.set_never_nl(form < Form::marked);
  options.set_max_mem((mebibytes << 20) + 256 * std::ssize(syntax));
  auto regex = std::make_unique<RE2>(syntax, options);
  if (regex->ok()) return regex;
  throw ArgumentError(
      regex->error_code() == RE2::ErrorRepeatSize
          ? "the regular expression is too large: counts go up to 1000, nested ones multiplied"
          : "the regular expression is too large; repeat less, or split it");
}

std::optional<Range> search_with(const RE2& regex, std::string_view text, Range within, RE2::Anchor anchor) {
  re2::StringPiece match;
  if (!regex.Match({text.data(), text.size()}, within.begin, within.end, anchor, &match, 1)) return {};
  const auto begin = static_cast<u64>(match.data() - text.data());
  return Range{begin, begin + match.size()};
}

}  // namespace

Regex::Regex(const Expression& expression, Form form) : expression_(expression), form_(form) {}

Regex::~Regex() = default;

void Regex::check(const Expression& expression) {
  if (std::ranges::count(expression.lexemes, Lexeme::Kind::repeat, &Lexeme::kind) > 0) {
    compile_form(expression, Form::coarse, 8);
  }
}

const RE2& Regex::compiled() {
  if (!compiled_) compiled_ = compile_form(expression_, form_, 64);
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
