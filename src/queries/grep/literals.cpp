#include "queries/grep/literals.hpp"

#include <iterator>

namespace psidx::detail {
namespace {

/// Alternatives are multiplied out into so many literals at most, and classes into so many branches.
constexpr u64 most_literals = 16;
constexpr u64 most_branches = 4096;
/// A repeat is written out so many times at most.
constexpr u32 most_copies = 8;

/// What is known of the matches of a part of an expression. At first, that the one match is empty.
struct Facts {
  /// Each match ends in one of these...
  std::vector<Variants> endings = std::vector<Variants>(1);
  /// ...or even is one of them.
  bool is_whole = true;
  /// The most ways through the classes of one of the endings.
  u64 branches = 1;
  /// The best of what is needed before the endings.
  Literals rarest = {};

  static Facts unknown() { return {.is_whole = false}; }
};

class LiteralChooser {
 public:
  LiteralChooser(std::span<const Lexeme> lexemes, const Collection& collection)
      : rest_(lexemes), collection_(collection) {}

  Literals choose() {
    Facts facts = read_alternation();
    const bool are_matches = facts.is_whole && !has_assertion_;
    weigh_endings(facts);
    facts.rarest.are_matches = are_matches && !facts.rarest.any_of.empty();
    return std::move(facts.rarest);
  }

 private:
  bool skip(Lexeme::Kind kind) {
    if (!is_at(kind)) return false;
    rest_ = rest_.subspan(1);
    return true;
  }
  [[nodiscard]] bool is_at(Lexeme::Kind kind) const { return !rest_.empty() && rest_.front().kind == kind; }

  Facts read_alternation() {
    Facts facts = read_sequence();
    while (skip(Lexeme::Kind::bar)) unite(facts, read_sequence());
    return facts;
  }

  Facts read_sequence() {
    Facts facts;
    while (!rest_.empty() && !is_at(Lexeme::Kind::bar) && !is_at(Lexeme::Kind::close)) {
      Facts atom = read_atom();
      if (!is_at(Lexeme::Kind::repeat)) {
        append(facts, std::move(atom));
        continue;
      }
      append_repeated(facts, std::move(atom), rest_.front());
      rest_ = rest_.subspan(1);
    }
    return facts;
  }

  Facts read_atom() {
    const Lexeme& lexeme = rest_.front();
    rest_ = rest_.subspan(1);
    switch (lexeme.kind) {
      case Lexeme::Kind::character: return {.endings = {Variants{lexeme.alternatives}}};
      case Lexeme::Kind::character_class: return read_class(lexeme.alternatives);
      case Lexeme::Kind::assertion: has_assertion_ = true; return {};
      case Lexeme::Kind::open: {
        Facts facts = read_alternation();
        skip(Lexeme::Kind::close);
        return facts;
      }
      default: return Facts::unknown();
    }
  }

  static Facts read_class(const Alternatives& members) {
    if (members.empty()) return Facts::unknown();
    // Beside ASCII, as in `\d`, the other members are rare, and their branches soon end.
    const u64 ascii = std::ranges::count(members, u64{1}, &std::string::size);
    return {.endings = {Variants{members}}, .branches = ascii > 0 ? ascii : members.size()};
  }

  void append(Facts& facts, Facts next) const {
    if (facts.is_whole && facts.endings.size() == 1 && facts.endings.front().empty()) {
      facts = std::move(next);
    } else if (next.is_whole && facts.endings.size() * next.endings.size() <= most_literals &&
               facts.branches * next.branches <= most_branches) {
      multiply(facts.endings, next.endings);
      facts.branches *= next.branches;
    } else {
      weigh_endings(facts);
      if (facts.rarest.hits <= next.rarest.hits) next.rarest = std::move(facts.rarest);
      facts = std::move(next);
      facts.is_whole = false;
    }
  }

  static void multiply(std::vector<Variants>& starts, const std::vector<Variants>& ends) {
    const u64 count = starts.size();
    starts.resize(count * ends.size());
    for (u64 i = starts.size(); i-- > 0;) {
      if (i >= count) starts[i] = starts[i % count];
      for (const Alternatives& part : ends[i / count]) append_part(starts[i], part);
    }
  }

  void append_repeated(Facts& facts, Facts atom, const Lexeme& repeat) const {
    if (repeat.least == 0) {
      const bool is_optional = repeat.most == 1 && atom.is_whole;
      if (is_optional) atom.endings.emplace_back();
      return append(facts, is_optional ? std::move(atom) : Facts::unknown());
    }
    if (!atom.is_whole) return append(facts, std::move(atom));
    // What precedes the repeat runs on into its first copies, and its last copies into what follows.
    const u32 copies = std::min(repeat.least, most_copies);
    for (u32 i = 0; i < copies; ++i) append(facts, atom);
    if (copies == repeat.most) return;
    append(facts, Facts::unknown());
    for (u32 i = 0; i < copies; ++i) append(facts, atom);
  }

  void unite(Facts& facts, Facts other) const {
    if (facts.is_whole && other.is_whole) {
      std::ranges::move(other.endings, std::back_inserter(facts.endings));
      facts.branches = std::max(facts.branches, other.branches);
      return;
    }
    weigh_endings(facts);
    weigh_endings(other);
    if (facts.rarest.any_of.empty() || other.rarest.any_of.empty()) {
      facts.rarest = {};
      return;
    }
    std::ranges::move(other.rarest.any_of, std::back_inserter(facts.rarest.any_of));
    facts.rarest.hits += other.rarest.hits;
  }

  /// Counts the endings, keeps them if they are the rarest yet, and starts afresh.
  void weigh_endings(Facts& facts) const {
    std::vector<Variants> endings = std::exchange(facts.endings, std::vector<Variants>(1));
    facts.is_whole = false;
    facts.branches = 1;
    if (facts.rarest.hits == 0 || std::ranges::any_of(endings, &Variants::empty)) return;
    u64 hits = 0;
    for (const Collection::Member& member : collection_.searched_members()) {
      for (const VariantRows& found : find_variants(member.shard.csa, endings)) hits += found.rows.size();
    }
    if (hits < facts.rarest.hits) facts.rarest = {std::move(endings), hits};
  }

  std::span<const Lexeme> rest_;
  const Collection& collection_;
  bool has_assertion_ = false;
};

}  // namespace

Literals rarest_literals(const Expression& expression, const Collection& collection) {
  return LiteralChooser(expression.lexemes, collection).choose();
}

}  // namespace psidx::detail
