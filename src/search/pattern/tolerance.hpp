#pragma once

#include <cstring>
#include <string>

#include "base/unicode.hpp"
#include "search/pattern/letter_table.hpp"

namespace psidx::detail {

/// In estimates: about how many ways there are to make an edit, for each way to make a substitution.
inline constexpr double ways_to_edit = 2.3;

/// How a stretch of the text may differ from a pattern.
struct Tolerance {
  u32 errors = 0;
  /// Insertions and deletions are errors too, beside substitutions.
  bool has_gaps = false;
  /// The longest bulge. There is at most one, and it is no error.
  u32 bulge = 0;
  /// Spelled letters that must match beside the pattern.
  std::string pam = {};
  PamSide pam_side = PamSide::three_prime;
  /// So many of the pattern's last letters must match.
  u64 clamp = 0;
  /// An error is a character of UTF-8, however many bytes it has. The patterns are ASCII.
  bool by_characters = false;

  /// By how much a stretch's length can differ from the pattern's.
  [[nodiscard]] u32 slack() const {
    if (by_characters) return static_cast<u32>(max_character_size) * errors;
    return has_gaps ? errors : bulge;
  }
};

/// A pattern on one strand, with its PAM.
struct StrandProbe {
  std::string_view bytes;
  /// The letters that may differ from the text.
  Range free;

  [[nodiscard]] u64 size() const { return bytes.size(); }
  [[nodiscard]] bool is_free(u64 letter) const { return letter - free.begin < free.size(); }
};

/// Compares letters of patterns with bytes of the text.
class Comparer {
 public:
  Comparer(const Alphabet& alphabet, const LetterTable& letters) : alphabet_(&alphabet), letters_(&letters) {}

  [[nodiscard]] const Alphabet& alphabet() const { return *alphabet_; }
  [[nodiscard]] const LetterTable::Letter& operator[](char letter) const { return (*letters_)[letter]; }

  [[nodiscard]] bool matches(char letter, char byte) const {
    return (*letters_)[letter].matches[alphabet_->symbol(byte)];
  }
  /// Whether the letter matches no byte but itself.
  [[nodiscard]] bool is_literal(char letter) const {
    const LetterTable::Letter& found = (*letters_)[letter];
    return found.symbol_count == 0 ||
           (found.symbol_count == 1 && found.symbols[0] == alphabet_->symbol(letter));
  }

  /// How many of the first `size` letters match before one does not. Equal bytes go eight at a time.
  [[nodiscard]] u64 matching_run(const char* letters, const char* text, u64 size) const {
    u64 run = 0;
    while (run < size) {
      if (run + sizeof(u64) <= size) {
        const u64 difference = word_at(letters + run) ^ word_at(text + run);
        run += static_cast<u64>(std::countr_zero(difference)) / 8;
        if (difference == 0) continue;
      }
      if (!matches(letters[run], text[run])) break;
      ++run;
    }
    return run;
  }

  /// The mismatches among the first `size` letters, or some number above `most`.
  [[nodiscard]] u32 mismatches(const char* letters, const char* text, u64 size, u32 most) const {
    u32 count = 0;
    for (u64 next = 0; count <= most; ++next, ++count) {
      next += matching_run(letters + next, text + next, size - next);
      if (next == size) break;
    }
    return count;
  }

 private:
  static u64 word_at(const char* bytes) {
    u64 word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  const Alphabet* alphabet_;
  const LetterTable* letters_;
};

}  // namespace psidx::detail
