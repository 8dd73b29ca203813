#pragma once

#include <functional>

#include "index/shard/collection.hpp"
#include "psidx/index/hits.hpp"

namespace psidx::detail {

/// All that there is to say of a hit, but for its pattern and its place.
struct Shape {
  u8 mismatches = 0;
  /// It matches the pattern's reverse complement.
  bool reverse = false;
  /// In bytes of the text, which need not be as many as the pattern has.
  u64 length : 40 = 0;
  /// As in `Hit`.
  std::int8_t bulge : 4 = 0;
  /// The match holds positions of the text, and not rows. Only such a match may run on round a circle.
  bool is_located : 1 = false;

  friend auto operator<=>(const Shape&, const Shape&) = default;
};

/// Rows at which stretches of one shape start that match a pattern.
struct Match : Shape {
  RowRange rows;
  u32 pattern = 0;  ///< Its place in the batch.

  [[nodiscard]] const Shape& shape() const { return *this; }
};

using MatchSink = std::function<void(std::span<const Match>)>;
/// Also gets the shard's place in its collection.
using MemberSink = std::function<void(u64 member, std::span<const Match>)>;

/// Which matches a pattern that is left off must give: the same in any batch, or any, as is enough for a
/// count.
enum class Cutoff : u8 { repeatable, any };

/// A way of matching patterns. Counts, hits, contexts, shards and threads all follow from this one operation.
class Matcher {
 public:
  virtual ~Matcher() = default;

  /// Hands the matches of `patterns`, which are as the user gave them and not empty, to `sink`: in any order,
  /// in as many calls as keep memory bounded. A row comes at most once for a pattern and shape. It runs on
  /// the calling thread, several at once, and may be asked about a pattern again. It may leave off a pattern
  /// that has had more than `enough` rows, so long as the same call always gives the same matches.
  virtual void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
                     const MatchSink& sink) const = 0;
  /// `match` for each shard that is searched.
  virtual void match_all(const Collection& collection, std::span<const std::string_view> patterns, u64 enough,
                         const MemberSink& sink) const;

  /// How many patterns make a task for one thread: a millisecond's work or more.
  [[nodiscard]] virtual u64 patterns_per_task() const = 0;

  /// Whether each match of the pattern is that pattern letter for letter, as folded and on its strand.
  [[nodiscard]] virtual bool is_exact(std::string_view /*pattern*/) const { return false; }
};

/// Some patterns of a batch, for a matcher that hands them to another.
class Selection {
 public:
  void add(u32 place, std::string_view pattern) {
    places_.push_back(place);
    patterns_.push_back(pattern);
  }
  [[nodiscard]] std::span<const std::string_view> patterns() const { return patterns_; }
  /// Their matches, numbered as in the whole batch. These last until the next call.
  std::span<const Match> renumbered(std::span<const Match> matches);

 private:
  std::vector<u32> places_;
  std::vector<std::string_view> patterns_;
  std::vector<Match> matches_;
};

/// Patterns as they are to be sought: folded as the text is, and once for each strand.
class Probes {
 public:
  Probes(std::span<const std::string_view> patterns, Content content, Strand strand);

  [[nodiscard]] std::span<const std::string_view> all() const { return probes_; }
  [[nodiscard]] Match match(u64 probe, RowRange rows, u8 mismatches = 0) const {
    const Shape shape{mismatches, both_ ? probe % 2 == 1 : reverse_, probes_[probe].size()};
    return {shape, rows, static_cast<u32>(both_ ? probe / 2 : probe)};
  }

 private:
  bool both_;
  bool reverse_;
  std::vector<char> bytes_;
  std::vector<std::string_view> folded_;
  std::span<const std::string_view> probes_;
};

}  // namespace psidx::detail
