#include "queries/grep/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "base/unicode.hpp"
#include "base/varint.hpp"
#include "io/stream/characters.hpp"
#include "queries/grep/marked_line.hpp"

namespace psidx::detail {
namespace {

using Lexemes = std::span<const Lexeme>;

/// Bounds the recursion. Few words share a longer start.
constexpr u64 longest_shared_start = 200;

/// In the order of `Assertion`.
using AssertionSyntax = std::array<std::string_view, 8>;
constexpr AssertionSyntax coarse_assertions{"^", "$", "", "", "", "", "", ""};
constexpr AssertionSyntax ascii_assertions{"^", "$", R"(\b)", R"(\B)", R"(\b)", R"(\b)", "", ""};
constexpr AssertionSyntax marked_assertions{R"(\A)", R"(\z)", R"(\b)", R"(\B)", R"(^\b)", R"(\b$)", "^", "$"};

/// Takes lexemes up to the bar or the closing bracket that ends a branch.
Lexemes take_branch(Lexemes& rest) {
  u64 size = 0;
  for (u64 depth = 0; size < rest.size(); ++size) {
    const Lexeme::Kind kind = rest[size].kind;
    if (depth == 0 && (kind == Lexeme::Kind::bar || kind == Lexeme::Kind::close)) break;
    if (kind == Lexeme::Kind::open) ++depth;
    if (kind == Lexeme::Kind::close) --depth;
  }
  const Lexemes branch = rest.first(size);
  rest = rest.subspan(size);
  return branch;
}

/// The character that a branch must start with, or nothing.
const Alternatives& leading_character(Lexemes branch) {
  static const Alternatives nothing;
  const bool is_repeated = branch.size() > 1 && branch[1].kind == Lexeme::Kind::repeat;
  return branch.empty() || is_repeated || branch[0].kind != Lexeme::Kind::character ? nothing
                                                                                    : branch[0].alternatives;
}

/// Classes and choices go in capturing groups, which RE2 does not merge with their neighbours. Its releases
/// before 2024 lose the capital when they merge `a|[aA]`.
class SyntaxWriter {
 public:
  SyntaxWriter(const Expression& expression, Form form)
      : expression_(expression), form_(form), is_marked_(form >= Form::marked) {}

  std::string write() && {
    Lexemes all = expression_.lexemes;
    write_alternation(all);
    return std::move(out_);
  }

 private:
  /// Takes all that it writes, and the closing bracket.
  void write_alternation(Lexemes& rest) {
    std::vector<Lexemes> branches;
    for (bool has_more = true; has_more;) {
      branches.push_back(take_branch(rest));
      has_more = !rest.empty() && rest.front().kind == Lexeme::Kind::bar;
      if (!rest.empty()) rest = rest.subspan(1);
    }
    write_branches(branches);
  }

  void write_branches(std::span<Lexemes> branches) {
    // Where the first branch wins, and not the longest, only neighbours may share.
    if (!expression_.has_lazy_repeat) std::ranges::sort(branches, {}, leading_character);
    out_ += "(?:";
    while (!branches.empty()) {
      const Alternatives& start = leading_character(branches.front());
      u64 count = 1;
      if (!start.empty() && shared_ < longest_shared_start) {
        while (count < branches.size() && leading_character(branches[count]) == start) ++count;
      }
      count == 1 ? write_sequence(branches.front()) : write_shared(start, branches.first(count));
      branches = branches.subspan(count);
      if (!branches.empty()) out_ += '|';
    }
    out_ += ')';
  }

  void write_shared(const Alternatives& start, std::span<Lexemes> branches) {
    write_character(start);
    for (Lexemes& branch : branches) branch = branch.subspan(1);
    ++shared_;
    write_branches(branches);
    --shared_;
  }

  void write_sequence(Lexemes rest) {
    while (!rest.empty()) {
      const Lexeme& lexeme = rest.front();
      rest = rest.subspan(1);
      switch (lexeme.kind) {
        case Lexeme::Kind::character: write_character(lexeme.alternatives); break;
        case Lexeme::Kind::character_class: write_class(lexeme.listed); break;
        case Lexeme::Kind::any_byte: out_ += R"(\C)"; break;
        case Lexeme::Kind::assertion: out_ += assertions()[static_cast<u64>(lexeme.assertion)]; break;
        case Lexeme::Kind::repeat:
          out_ += fmt::format("{{{},{}}}{}", lexeme.least,
                              lexeme.most == Lexeme::unbounded ? "" : std::to_string(lexeme.most),
                              lexeme.is_lazy ? "?" : "");
          break;
        default: write_alternation(rest);
      }
    }
  }

  [[nodiscard]] const AssertionSyntax& assertions() const {
    return is_marked_ ? marked_assertions : form_ == Form::coarse ? coarse_assertions : ascii_assertions;
  }

  [[nodiscard]] u64 character_size(std::string_view text) const {
    return expression_.is_bytes ? 1 : first_character(text).size;
  }

  [[nodiscard]] std::string quoted(std::string_view bytes) const {
    std::string syntax;
    for (const char byte : bytes) {
      const bool is_plain = is_ascii(byte) ? is_letter(byte) : !expression_.is_bytes;
      syntax += is_plain ? std::string(1, byte) : fmt::format("\\x{:02x}", static_cast<u8>(byte));
    }
    return syntax;
  }

  /// `syntax` matches one character.
  void write_one(std::string_view syntax) {
    out_ += is_marked_ ? fmt::format("(?:{}{}{})", MarkedLine::opening, syntax, MarkedLine::closing) : syntax;
  }

  /// Writes a choice of strings, and of the single characters that `singles` matches.
  void write_choice(const Alternatives& strings, std::string singles) {
    bool has_longer = false;
    for (std::string_view string : strings) {
      if (character_size(string) == string.size()) {
        singles += (singles.empty() ? "" : "|") + quoted(string);
        continue;
      }
      out_ += std::exchange(has_longer, true) ? '|' : '(';
      while (!string.empty()) write_one(quoted(take_bytes(string, character_size(string))));
    }
    if (has_longer && !singles.empty()) out_ += '|';
    if (!singles.empty()) write_one('(' + singles + ')');
    if (has_longer) out_ += ')';
  }

  void write_character(const Alternatives& spellings) {
    const bool is_one_byte = spellings.size() == 1 && spellings.front().size() == 1;
    is_one_byte ? write_one(quoted(spellings.front())) : write_choice(spellings, {});
  }

  void write_class(const CharacterClass& listed) {
    const bool is_exact = form_ >= Form::unicode;
    const Repertoire repertoire = expression_.is_bytes ? Repertoire::bytes
                                  : is_exact           ? Repertoire::unicode
                                                       : Repertoire::ascii;
    const bool takes_the_rest = repertoire == Repertoire::ascii && !listed.named.empty();
    write_choice(listed.other_forms,
                 class_syntax(listed, repertoire) + (takes_the_rest ? R"(|[^\x00-\x7f])" : ""));
  }

  const Expression& expression_;
  Form form_;
  bool is_marked_;
  u64 shared_ = 0;
  std::string out_;
};

}  // namespace

std::string re2_syntax(const Expression& expression, Form form) {
  const std::string syntax = SyntaxWriter(expression, form).write();
  switch (form) {
    case Form::ascii_words: return fmt::format(R"((?:^|\W){}(?:\W|$))", syntax);
    case Form::marked: return fmt::format("(?m){}{}", MarkedLine::lead, syntax);
    case Form::marked_words: return fmt::format("(?m){}^{}$", MarkedLine::lead, syntax);
    default: return "(?m)" + syntax;
  }
}

}  // namespace psidx::detail
