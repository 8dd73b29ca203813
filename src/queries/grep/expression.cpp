#include "queries/grep/expression.hpp"

#include <algorithm>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "base/varint.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"
#include "queries/grep/expression_scanner.hpp"

namespace psidx::detail {
namespace {

using Kind = Lexeme::Kind;

constexpr u64 largest_small_class = 32;
/// An alphabet's range, such as `[а-я]`, takes its letters in both normal forms. A longer one is of codes.
constexpr u64 largest_alphabet = 1024;
constexpr u64 deepest_nesting = 1000;
constexpr u32 most_repeats = 1000;

/// What follows the backslash. None is the start of a later one.
constexpr std::array<std::pair<std::string_view, Assertion>, 10> escaped_assertions{{
    {"b{start}", Assertion::word_start},
    {"b{end}", Assertion::word_end},
    {"b{start-half}", Assertion::no_word_before},
    {"b{end-half}", Assertion::no_word_after},
    {"b", Assertion::word_edge},
    {"B", Assertion::no_word_edge},
    {"<", Assertion::word_start},
    {">", Assertion::word_end},
    {"A", Assertion::line_start},
    {"z", Assertion::line_end},
}};

/// Reads one pattern after another into an expression.
class ExpressionReader {
 public:
  ExpressionReader(Index::Patterns patterns, const GrepOptions& options, bool ignore_case,
                   const Occurs& occurs)
      : options_(options), occurs_(occurs) {
    expression_.is_bytes = !std::ranges::all_of(patterns, is_valid_utf8);
    if (options.whole_lines) {
      add_assertion(Assertion::line_start);
      add(Kind::open);
    }
    for (u64 i = 0; i < patterns.size(); ++i) {
      if (i > 0) add(Kind::bar);
      flags_ = {.ignore_case = ignore_case};
      read(patterns[i]);
    }
    if (options.whole_lines) {
      add(Kind::close);
      add_assertion(Assertion::line_end);
    }
  }

  /// Whether the patterns spell out characters, and no capital among them.
  [[nodiscard]] bool is_all_small() const { return has_character_ && !has_capital_; }
  Expression finish() && { return std::move(expression_); }

 private:
  struct Flags {
    bool ignore_case = false;
    bool swaps_greed = false;
  };

  struct OpenGroup {
    u64 start = 0;
    Flags outer_flags;
  };

  void read(std::string_view pattern) {
    in_ = {pattern, expression_.is_bytes};
    if (!options_.regex.value_or(false)) return add_characters(pattern);
    while (!in_.rest.empty()) read_lexeme();
    if (!groups_.empty()) in_.refuse("missing )");
  }

  Lexeme& add(Kind kind) {
    const bool is_atom = kind == Kind::character || kind == Kind::character_class || kind == Kind::any_byte;
    repeatable_ = is_atom ? std::optional(expression_.lexemes.size()) : std::nullopt;
    return expression_.lexemes.emplace_back(Lexeme{kind});
  }

  void note_character(u64 code) {
    has_character_ = true;
    has_capital_ = has_capital_ || is_in(NamedClass::upper, static_cast<u32>(code));
  }

  /// Leaves one at least.
  void drop_absent(Alternatives& spellings) const {
    if (spellings.size() < 2) return;
    const std::string first = spellings.front();
    std::erase_if(spellings, [&](const std::string& each) { return each.size() > 1 && !occurs_(each); });
    if (spellings.empty()) spellings.push_back(first);
    std::ranges::sort(spellings);
    spellings.erase(std::ranges::unique(spellings).begin(), spellings.end());
  }

  void add_character(std::string_view& text) {
    note_character(first_character(text).code);
    if (text.starts_with('\n')) in_.refuse("no line holds a newline; to find one, use locate");
    expression_.has_return = expression_.has_return || text.starts_with('\r');
    Alternatives spellings = take_alternatives(text, {flags_.ignore_case, options_.normalize});
    if (flags_.ignore_case) {
      // The long s and the Kelvin sign are the only other cases that ASCII letters have.
      if (std::ranges::count(spellings, "s") > 0) spellings.emplace_back("\u017f");
      if (std::ranges::count(spellings, "k") > 0) spellings.emplace_back("\u212a");
    }
    drop_absent(spellings);
    add(Kind::character).alternatives = std::move(spellings);
  }

  void add_characters(std::string_view text) {
    while (!text.empty()) add_character(text);
  }

  [[nodiscard]] std::string spelled(u64 code) const {
    std::string bytes;
    expression_.is_bytes ? bytes.push_back(static_cast<char>(code))
                         : append_utf8(static_cast<u32>(code), bytes);
    return bytes;
  }

  /// Gives a class the other normal forms of its characters, and joins a listed letter to its listed marks.
  void add_other_forms(CharacterClass& listed) const {
    std::string singles;
    Alternatives& forms = listed.other_forms;
    const auto add_forms = [&](std::string_view& text) {
      for (std::string& form : take_alternatives(text, {listed.ignore_case, true})) {
        const Character first = first_character(form);
        if (first.size < form.size() && occurs_(form)) forms.push_back(std::move(form));
      }
    };
    for (const Range codes : listed.ranges) {
      singles += codes.size() == 1 ? spelled(codes.begin) : " ";
      if (codes.size() > largest_alphabet) continue;
      for (u64 code = std::max<u64>(codes.begin, 0x80); code < codes.end; ++code) {
        const std::string character = spelled(code);
        std::string_view text = character;
        if (is_valid_utf8(text)) add_forms(text);
      }
    }
    for (std::string_view rest = singles; !rest.empty();) {
      const std::string_view cluster = take_bytes(rest, first_cluster_size(rest));
      if (first_character(cluster).size == cluster.size()) continue;
      for (const std::string& form : normal_forms(cluster)) {
        if (occurs_(form)) forms.push_back(form);
      }
    }
  }

  /// The characters of a class that has a few. Else none.
  [[nodiscard]] Alternatives few_members(const CharacterClass& listed) const {
    if (listed.is_negated || !listed.properties.empty()) return {};
    Alternatives members;
    for (const Range codes : listed.ranges) {
      const bool may_end_line = codes.begin <= '\r' && codes.end > '\n';
      if (listed.ignore_case || may_end_line || members.size() + codes.size() > largest_small_class)
        return {};
      for (u64 code = codes.begin; code < codes.end; ++code) members.push_back(spelled(code));
    }
    for (const std::string& form : listed.other_forms) {
      // No alternative may end in another, as a form does in its mark.
      if (std::ranges::any_of(members, [&](const std::string& each) { return form.ends_with(each); }))
        return {};
      members.push_back(form);
    }
    for (const auto [name, is_negated] : listed.named) {
      if (is_negated || (name != NamedClass::decimal && name != NamedClass::digit)) return {};
      static const Alternatives digits = decimal_digits();
      const bool is_any_script = name == NamedClass::decimal && !expression_.is_bytes;
      members.insert(members.end(), digits.begin(), is_any_script ? digits.end() : digits.begin() + 10);
    }
    drop_absent(members);
    return members;
  }

  void add_class(CharacterClass listed) {
    listed.ignore_case = flags_.ignore_case;
    for (CharacterClass::Named& named : listed.named) {
      const bool is_one_case = named.name == NamedClass::upper || named.name == NamedClass::lower;
      if (is_one_case && listed.ignore_case) named.name = NamedClass::alpha;
      expression_.has_named_class = true;
    }
    for (const Range codes : listed.ranges) {
      note_character(codes.begin);
      note_character(codes.end - 1);
      if (!listed.is_negated && codes == Range{'\r', '\r' + 1}) expression_.has_return = true;
    }
    if (!listed.is_negated && listed.named.empty() && listed.properties.empty() &&
        listed.ranges == std::vector{Range{'\n', '\n' + 1}}) {
      return add_characters("\n");
    }
    if (options_.normalize && !listed.is_negated && !expression_.is_bytes) add_other_forms(listed);
    Lexeme& lexeme = add(Kind::character_class);
    lexeme.alternatives = few_members(listed);
    lexeme.listed = std::move(listed);
  }

  void add_assertion(Assertion assertion) {
    add(Kind::assertion).assertion = assertion;
    if (assertion == Assertion::line_end) expression_.has_line_end = true;
    if (assertion >= Assertion::word_edge) expression_.has_word_edge = true;
    if (assertion >= Assertion::word_start) expression_.has_sided_edge = true;
  }

  void add_repeat(u32 least, u32 most) {
    if (!repeatable_) in_.refuse("there is nothing to repeat");
    if (least > most) in_.refuse("the counts run backwards");
    if ((most == Lexeme::unbounded ? least : most) > most_repeats) in_.refuse("counts go up to 1000");
    const u64 start = *repeatable_;
    std::vector<Lexeme>& lexemes = expression_.lexemes;
    if (lexemes.back().kind == Kind::repeat) {
      if (++stacked_repeats_ > deepest_nesting) in_.refuse("it has too many repeats of repeats");
      lexemes.insert(lexemes.begin() + static_cast<std::ptrdiff_t>(start), Lexeme{Kind::open});
      add(Kind::close);
    }
    Lexeme& repeat = add(Kind::repeat);
    repeat.least = least;
    repeat.most = most;
    repeat.is_lazy = in_.skip("?") != flags_.swaps_greed;
    expression_.has_lazy_repeat = expression_.has_lazy_repeat || repeat.is_lazy;
    repeatable_ = start;
  }

  void read_lexeme() {
    if (in_.skip("\\")) return read_escape();
    if (in_.skip("(")) return read_opening();
    if (in_.skip(")")) return close_group();
    if (in_.skip("[")) return add_class(in_.take_brackets());
    if (in_.skip(".")) return add_class({.is_negated = true});
    if (in_.skip("*")) return add_repeat(0, Lexeme::unbounded);
    if (in_.skip("+")) return add_repeat(1, Lexeme::unbounded);
    if (in_.skip("?")) return add_repeat(0, 1);
    if (in_.skip("^")) return add_assertion(Assertion::line_start);
    if (in_.skip("$")) return add_assertion(Assertion::line_end);
    if (in_.skip("|")) {
      add(Kind::bar);
    } else if (!read_counts()) {
      add_character(in_.rest);
    }
  }

  /// As in GNU grep, a brace that starts no counts is a plain one.
  bool read_counts() {
    ExpressionScanner ahead = in_;
    if (!ahead.skip("{")) return false;
    const std::optional<u32> least = ahead.take_number(ahead.rest.size(), 10);
    const bool has_comma = ahead.skip(",");
    const std::optional<u32> most = has_comma ? ahead.take_number(ahead.rest.size(), 10) : least;
    if (!ahead.skip("}") || (!least && !has_comma)) return false;
    in_ = ahead;
    add_repeat(least.value_or(0), most.value_or(Lexeme::unbounded));
    return true;
  }

  /// Returns whether a group follows them. `m` and `s` change nothing within one line.
  bool read_flags() {
    for (bool is_on = true; !in_.skip(")");) {
      if (in_.skip(":")) return true;
      if (in_.skip("i")) {
        flags_.ignore_case = is_on;
      } else if (in_.skip("U")) {
        flags_.swaps_greed = is_on;
      } else if (is_on && in_.skip("-")) {
        is_on = false;
      } else if (!in_.skip("m") && !in_.skip("s") && !(is_on && in_.skip("u"))) {
        in_.refuse("the flags are i, m, s and U");
      }
    }
    repeatable_.reset();
    return false;
  }

  void read_opening() {
    const OpenGroup group{expression_.lexemes.size(), flags_};
    if (in_.skip("?=") || in_.skip("?!") || in_.skip("?<=") || in_.skip("?<!")) {
      in_.refuse("there is no look-ahead or look-behind");
    }
    if (in_.skip("?P<") || in_.skip("?<")) {
      in_.take_before(">");
    } else if (in_.skip("?") && !read_flags()) {
      return;
    }
    groups_.push_back(group);
    if (groups_.size() > deepest_nesting) in_.refuse("it has groups more than 1000 deep");
    add(Kind::open);
  }

  void close_group() {
    if (groups_.empty()) in_.refuse(R"(no group is open; write \) for a bracket)");
    add(Kind::close);
    repeatable_ = groups_.back().start;
    flags_ = groups_.back().outer_flags;
    groups_.pop_back();
  }

  void read_escape() {
    for (const auto& [name, assertion] : escaped_assertions) {
      if (!in_.skip(name)) continue;
      if (name == "b" && in_.rest.starts_with('{') && in_.rest.size() > 1 && is_letter(in_.rest[1])) {
        in_.refuse(R"(the edges are \b{start}, \b{end}, \b{start-half} and \b{end-half})");
      }
      return add_assertion(assertion);
    }
    if (in_.skip("`") || in_.skip("'")) {
      in_.refuse("an escaped quote is an anchor to GNU grep alone; write ^ or $, or drop the backslash");
    }
    if (in_.skip("Q")) {
      add_characters(take_bytes(in_.rest, in_.rest.find("\\E")));
      in_.skip("\\E");
    } else if (in_.skip("C")) {
      expression_.has_any_byte = true;
      add(Kind::any_byte);
    } else if (CharacterClass listed; in_.take_class_escape(listed)) {
      add_class(std::move(listed));
    } else {
      add_characters(spelled(in_.take_escaped_code()));
    }
  }

  const GrepOptions& options_;
  const Occurs& occurs_;
  Expression expression_;
  ExpressionScanner in_{{}, false};
  Flags flags_;
  std::vector<OpenGroup> groups_;
  /// The first lexeme of what a repeat would apply to.
  std::optional<u64> repeatable_;
  u64 stacked_repeats_ = 0;
  bool has_character_ = false;
  bool has_capital_ = false;
};

}  // namespace

Expression read_expression(Index::Patterns patterns, const GrepOptions& options, const Occurs& occurs) {
  if (!options.regex.has_value()) {
    if (const auto evident = std::ranges::find_if(patterns, is_evident_expression);
        evident != patterns.end()) {
      throw ArgumentError(message(
          "'{}' looks like a regular expression; give {} to read it as one, or {} to seek these very signs",
          shown_pattern(*evident), option("regex", true), option("regex", false)));
    }
  }
  ExpressionReader reader(patterns, options, options.ignore_case, occurs);
  const bool folds_after_all = options.smart_case && !options.ignore_case && reader.is_all_small();
  Expression expression = folds_after_all ? ExpressionReader(patterns, options, true, occurs).finish()
                                          : std::move(reader).finish();
  if (expression.has_any_byte && (expression.has_word_edge || options.whole_words)) {
    throw ArgumentError(
        message(R"(\C may end inside a character, so it cannot be used with {} or a word's edge)",
                option("whole_words")));
  }
  return expression;
}

}  // namespace psidx::detail
