#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "queries/grep/expression.hpp"

namespace psidx::detail {

/// Reads text backward, byte by byte, and tells when what it has read is a match of an expression.
///
/// It is Thompson's automaton of the reversed expression, made deterministic as it is used. Assertions count
/// as met, so it accepts whatever the expression matches, and perhaps more. It drops a reading that has a
/// shorter one with the same start: `a+` is read as `a`, and `a.*` too. RE2 says which characters a class
/// holds, so the two agree in any script and under any flag.
class BackwardAutomaton {
 public:
  struct State {
    /// A set of states of Thompson's automaton.
    u32 set = 2;
    /// The last bytes of a character whose first is still to come, with the earliest lowest.
    u32 pending = 0;

    [[nodiscard]] bool is_dead() const { return set == 0; }
    [[nodiscard]] bool is_match() const { return set == 1; }
  };

  explicit BackwardAutomaton(const Expression& expression);
  BackwardAutomaton(const BackwardAutomaton&) = delete;
  BackwardAutomaton& operator=(const BackwardAutomaton&) = delete;
  ~BackwardAutomaton();

  /// False if the expression matches an empty string or holds `\C`, or once the automaton has grown too
  /// large. What it says then means nothing.
  [[nodiscard]] bool is_usable() const { return is_usable_; }
  /// The state, which is neither dead nor a match, after one more byte.
  State after(State state, char byte);
  /// How many of Thompson's states it has visited to make its sets.
  [[nodiscard]] u64 work() const { return work_; }

 private:
  using Lexemes = std::span<const Lexeme>;
  class ClassTest;

  /// It takes one character, or a class's, or else nothing, and leads to each of `next`. Node 0 accepts.
  struct Node {
    std::vector<u32> next = {};
    std::string_view character = {};
    ClassTest* test = nullptr;
  };
  struct Set {
    std::vector<u32> nodes;
    /// For each character of one byte, the next set, or `unknown`.
    std::array<u16, 256> next;
  };
  static constexpr u16 unknown = 0xffff;

  // Each of these gives the node from which to read a part, and then go on to `next`.
  u32 add_alternation(Lexemes& rest, u32 next);
  u32 add_sequence(Lexemes& rest, u32 next);
  u32 add_repeat(Lexemes atom, const Lexeme& repeat, u32 next);
  u32 add_atom(Lexemes atom, u32 next);
  u32 add_choice(const Alternatives& strings, ClassTest* test, u32 next);
  u32 add(Node node);

  /// The set of the nodes that take a character, among these and those to which they lead for nothing.
  u16 set_of(std::vector<u32> reached);
  u16 set_after(u32 set, std::string_view character);

  bool is_bytes_;
  bool is_usable_ = true;
  u64 work_ = 0;
  std::vector<Node> nodes_;
  std::map<const Lexeme*, std::unique_ptr<ClassTest>> tests_;
  std::vector<Set> sets_;
  std::map<std::vector<u32>, u16> set_numbers_;
  /// By set and by character of several bytes.
  std::unordered_map<u64, u16> wide_next_;
};

}  // namespace psidx::detail
