#include "queries/grep/backward_automaton.hpp"

#include <algorithm>

#include "base/unicode.hpp"
#include "queries/grep/regex.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_automaton_nodes = 4096;
constexpr u64 most_automaton_sets = 4096;
constexpr u16 dead_set = 0;
constexpr u16 matching_set = 1;
constexpr u16 first_set = BackwardAutomaton::State{}.set;

bool starts_with_kind(std::span<const Lexeme> lexemes, Lexeme::Kind kind) {
  return !lexemes.empty() && lexemes.front().kind == kind;
}

/// Takes one lexeme, or a group with its brackets.
std::span<const Lexeme> take_atom(std::span<const Lexeme>& rest) {
  u64 size = 0;
  for (u64 depth = 0; size == 0 || (depth > 0 && size < rest.size()); ++size) {
    if (rest[size].kind == Lexeme::Kind::open) ++depth;
    if (rest[size].kind == Lexeme::Kind::close) --depth;
  }
  return std::exchange(rest, rest.subspan(size)).first(size);
}

}  // namespace

/// Whether a class holds a character.
class BackwardAutomaton::ClassTest {
 public:
  ClassTest(const Lexeme& lexeme, bool is_bytes)
      : alone_{.lexemes = {lexeme}, .is_bytes = is_bytes},
        coarse_(alone_, Form::coarse),
        exact_(alone_, Form::unicode) {}

  bool holds(std::string_view character) {
    const auto [known, is_new] = known_.try_emplace(std::string(character));
    if (!is_new) return known->second;
    const Range whole{0, character.size()};
    // The exact form is slow to compile, and differs only where a named class meets a wide character.
    const bool needs_exact = character.size() > 1 && !alone_.lexemes.front().listed.named.empty();
    return known->second = (needs_exact ? exact_ : coarse_).find_at_start(character, whole) == whole;
  }

 private:
  Expression alone_;
  Regex coarse_;
  Regex exact_;
  std::unordered_map<std::string, bool> known_;
};

BackwardAutomaton::BackwardAutomaton(const Expression& expression)
    : is_bytes_(expression.is_bytes), is_usable_(!expression.has_any_byte), nodes_(1), sets_(first_set) {
  Lexemes all = expression.lexemes;
  const u32 entry = add_alternation(all, 0);
  if (is_usable_) is_usable_ = set_of({entry}) == first_set;
}

BackwardAutomaton::~BackwardAutomaton() = default;

u32 BackwardAutomaton::add(Node node) {
  if (nodes_.size() == most_automaton_nodes) is_usable_ = false;
  if (!is_usable_) return 0;
  nodes_.push_back(std::move(node));
  return static_cast<u32>(nodes_.size() - 1);
}

u32 BackwardAutomaton::add_alternation(Lexemes& rest, u32 next) {
  Node fork{{add_sequence(rest, next)}};
  while (starts_with_kind(rest, Lexeme::Kind::bar)) {
    rest = rest.subspan(1);
    fork.next.push_back(add_sequence(rest, next));
  }
  return add(std::move(fork));
}

u32 BackwardAutomaton::add_sequence(Lexemes& rest, u32 next) {
  while (!rest.empty() && !starts_with_kind(rest, Lexeme::Kind::bar) &&
         !starts_with_kind(rest, Lexeme::Kind::close)) {
    const Lexemes atom = take_atom(rest);
    if (starts_with_kind(rest, Lexeme::Kind::repeat)) {
      next = add_repeat(atom, take_atom(rest).front(), next);
    } else {
      next = add_atom(atom, next);
    }
  }
  return next;
}

/// The optional copies are read first, so that at the expression's end they are all in the first set.
u32 BackwardAutomaton::add_repeat(Lexemes atom, const Lexeme& repeat, u32 next) {
  for (u32 copy = 0; copy < repeat.least; ++copy) next = add_atom(atom, next);
  if (repeat.most == Lexeme::unbounded) {
    const u32 loop = add({{next}});
    const u32 body = add_atom(atom, loop);
    nodes_[loop].next.push_back(body);
    return loop;
  }
  for (u32 copy = repeat.least; copy < repeat.most; ++copy) next = add({{add_atom(atom, next), next}});
  return next;
}

u32 BackwardAutomaton::add_atom(Lexemes atom, u32 next) {
  if (!is_usable_) return next;
  const Lexeme& lexeme = atom.front();
  switch (lexeme.kind) {
    case Lexeme::Kind::character: return add_choice(lexeme.alternatives, nullptr, next);
    case Lexeme::Kind::character_class: {
      std::unique_ptr<ClassTest>& test = tests_[&lexeme];
      if (!test) test = std::make_unique<ClassTest>(lexeme, is_bytes_);
      return add_choice(lexeme.listed.other_forms, test.get(), next);
    }
    case Lexeme::Kind::open: atom = atom.subspan(1); return add_alternation(atom, next);
    default: return next;
  }
}

u32 BackwardAutomaton::add_choice(const Alternatives& strings, ClassTest* test, u32 next) {
  Node fork;
  if (test != nullptr) fork.next.push_back(add({.next = {next}, .test = test}));
  for (std::string_view string : strings) {
    u32 node = next;
    while (!string.empty()) {
      u64 size = 1;
      while (!is_bytes_ && size < string.size() && is_continuation_byte(string[size])) ++size;
      node = add({.next = {node}, .character = string.substr(0, size)});
      string.remove_prefix(size);
    }
    fork.next.push_back(node);
  }
  return fork.next.size() == 1 ? fork.next.front() : add(std::move(fork));
}

u16 BackwardAutomaton::set_of(std::vector<u32> reached) {
  if (reached.empty()) return dead_set;
  std::vector<bool> is_seen(nodes_.size());
  // From a node of the first set, a shorter reading finds the same starts.
  if (sets_.size() > first_set) {
    for (const u32 node : sets_[first_set].nodes) is_seen[node] = true;
    work_ += sets_[first_set].nodes.size();
  }
  std::vector<u32> members;
  while (!reached.empty()) {
    const u32 number = reached.back();
    reached.pop_back();
    if (number == 0) return matching_set;
    if (is_seen[number]) continue;
    is_seen[number] = true;
    ++work_;
    const Node& node = nodes_[number];
    if (node.test != nullptr || !node.character.empty()) {
      members.push_back(number);
    } else {
      reached.insert(reached.end(), node.next.begin(), node.next.end());
    }
  }
  if (members.empty()) return dead_set;

  std::ranges::sort(members);
  if (const auto known = set_numbers_.find(members); known != set_numbers_.end()) return known->second;
  if (sets_.size() == most_automaton_sets) {
    is_usable_ = false;
    return dead_set;
  }
  const auto number = static_cast<u16>(sets_.size());
  set_numbers_.emplace(members, number);
  Set& added = sets_.emplace_back();
  added.nodes = std::move(members);
  added.next.fill(unknown);
  return number;
}

u16 BackwardAutomaton::set_after(u32 set, std::string_view character) {
  std::vector<u32> reached;
  for (const u32 number : sets_[set].nodes) {
    const Node& node = nodes_[number];
    if (node.test != nullptr ? node.test->holds(character) : node.character == character)
      reached.push_back(node.next.front());
  }
  work_ += sets_[set].nodes.size();
  return set_of(std::move(reached));
}

BackwardAutomaton::State BackwardAutomaton::after(State state, char byte) {
  const auto code = static_cast<u8>(byte);
  if (is_bytes_ || is_ascii(byte)) {
    if (state.pending != 0) return {dead_set};
    if (sets_[state.set].next[code] == unknown) {
      const u16 next = set_after(state.set, {&byte, 1});
      sets_[state.set].next[code] = next;
    }
    return {sets_[state.set].next[code]};
  }
  const u32 bytes = state.pending << 8 | code;
  const u64 size = ceil_div(bits_for(bytes), 8);
  if (is_continuation_byte(byte))
    return size < max_character_size ? State{state.set, bytes} : State{dead_set};
  const auto [known, is_new] = wide_next_.try_emplace(u64{state.set} << 32 | bytes);
  if (is_new) known->second = set_after(state.set, {reinterpret_cast<const char*>(&bytes), size});
  return {known->second};
}

}  // namespace psidx::detail
