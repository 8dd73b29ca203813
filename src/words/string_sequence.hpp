#pragma once

#include <functional>
#include <unordered_map>

#include "succinct/wavelet/merge_tree.hpp"
#include "words/dictionary.hpp"

namespace psidx::detail {

/// A sequence of strings, stored as its inverted index and nothing else.
///
/// Barbay and Navarro (STACS 2009), "Inverted Indexes". Each distinct string has the ascending list of its
/// positions. End to end, the lists are a permutation with a run for each string: π reads a list, and π⁻¹
/// reads the sequence.
///
/// Space: a little over the sequence's entropy, plus the dictionary and a tree node for each distinct string.
class StringSequence {
 public:
  class Builder {
   public:
    [[nodiscard]] u64 size() const { return labels_.size(); }
    void push_back(const std::string& string);
    /// `see` gets the sequence as the numbers of its strings, and how many of those there are.
    StringSequence finish(const std::function<void(std::span<const u32>, u32)>& see = {}) &&;

   private:
    /// Until `finish`, strings are numbered in order of appearance.
    std::unordered_map<std::string, u32> numbers_;
    std::vector<u32> labels_;
  };

  /// Decodes stretches of the sequence, for one thread. It remembers the strings that it has looked up.
  class Reader {
   public:
    /// Decodes the ranges as blocks, in place of what was read before.
    void read(const StringSequence& sequence, std::span<const Range> ranges);

    [[nodiscard]] u64 size() const { return places_.size(); }
    /// Counts through the ranges, one after another.
    [[nodiscard]] std::string_view operator[](u64 index) const {
      return {strings_.data() + places_[index].begin, places_[index].size()};
    }

   private:
    struct Known {
      u32 number = ~u32{0};
      Range place;
    };

    std::vector<u32> numbers_;
    std::vector<Range> places_;  ///< In `strings_`.
    std::vector<Known> known_;   ///< By the low bits of the number.
    std::string strings_;
  };

  [[nodiscard]] u64 size() const { return lists_.size(); }
  [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
  /// Run i lists the positions of the dictionary's string i.
  [[nodiscard]] const MergeTree& lists() const { return lists_; }

  void fields(Archive& archive);

 private:
  Dictionary dictionary_;
  MergeTree lists_;
};

}  // namespace psidx::detail
