#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "psidx/index/records.hpp"
#include "psidx/index/source_choice.hpp"
#include "psidx/input/notice.hpp"

namespace psidx {

/// Which strands of DNA to search. Text and protein have one, which `forward` and `both` mean.
enum class Strand : std::uint8_t { both, forward, reverse };

/// How many bytes to read on each side of a hit, less a character of UTF-8 that they would cut. For a hit on
/// the reverse strand, `before` is upstream.
struct Flanks {
  std::uint64_t before = 0;
  std::uint64_t after = 0;
};

/// The end of a guide at which its PAM lies.
enum class PamSide : std::uint8_t { three_prime, five_prime };

/// The order of each pattern's hits.
enum class HitOrder : std::uint8_t {
  position,  ///< By record and start, with '+' before '-'.
  context,   ///< By shard and strand, and then by the forward text from the hit's start on.
};

/// Hears how many patterns a call has searched, of those that it has been given or has read so far: one call
/// at a time, on any thread. It may throw to cancel.
using SearchProgressHandler = std::function<void(std::uint64_t searched, std::uint64_t given)>;

struct SearchOptions {
  Strand strand = Strand::both;
  /// Substitutions allowed, up to 6.
  unsigned mismatches = 0;
  /// A pattern's IUPAC code matches each letter whose bases are all among its own. In protein, the codes are
  /// B, Z, J and X. Unless this is set, N in `reads`, and a pattern of N alone (in protein, of X), match only
  /// that letter. If it is false, so does every code.
  std::optional<bool> iupac = std::nullopt;
  /// Ignores case in text, as is always done in sequences.
  bool ignore_case = false;
  /// `locate` gives at most so many hits of a pattern: always the same ones, in time that does not depend on
  /// how many there are. Counting pays it no heed.
  std::uint64_t max_hits = std::numeric_limits<std::uint64_t>::max();
  /// Has `locate_many` read each hit's context.
  std::optional<Flanks> context = std::nullopt;
  /// 0 for all that the process may use. Results never depend on it, and little work stays on one thread.
  unsigned threads = 0;
  /// In protein, I and L are one residue.
  bool il = false;
  /// Each warning about a pattern is an ArgumentError.
  bool strict = false;
  /// Hears how patterns were read, how many were skipped, and of one that will take long.
  NoticeHandler on_notice = {};
  /// In text, a pattern matches both in NFC and in NFD.
  bool normalize = true;
  /// `context` counts characters of UTF-8, and not bytes.
  bool chars = false;
  /// Substitutions, insertions and deletions allowed, up to 6, in place of `mismatches`. Of the many
  /// stretches that match at one site, the best is the hit.
  unsigned edits = 0;
  /// Keeps only each pattern's hits with the fewest differences: mismatches, edits and bases of a bulge.
  bool best = false;
  /// Makes the patterns guides. These IUPAC codes must match beside a guide, and a hit spans both. DNA only.
  std::string pam = {};
  PamSide pam_side = PamSide::three_prime;
  /// With `pam`: one bulge of up to so many bases, 2 at most, beside the mismatches.
  unsigned bulges = 0;
  /// In these, a hit may cross the origin, and then its `end` is past the record's length. Context wraps.
  Circles circular = {};
  SearchProgressHandler on_progress = {};
  /// A pattern that cannot be read is no error. It keeps its place in the batch, and has no hits.
  bool skip_bad = false;
  /// The patterns are a sequencer's reads: N and `.` are no-calls, and an empty one has no hits.
  bool reads = false;
  /// A pattern for text need not be UTF-8, even if the text is.
  bool raw_bytes = false;
  /// Counting stops at so many hits of a pattern, or in `count_by_record` of a pattern in a record, and gives
  /// that number. It is at least 1. Locating pays it no heed.
  std::uint64_t max_count = std::numeric_limits<std::uint64_t>::max();
  /// Only these are searched, so `best` and `max_hits` are judged among them.
  SourceChoice sources = {};
  /// In context order, the hits that `max_hits` keeps are the first ones.
  HitOrder order = HitOrder::position;
  /// In context order only: `locate` passes over so many of each pattern's hits, at no cost for each.
  std::uint64_t skip_hits = 0;
};

/// An occurrence: 0-based, half-open, in forward coordinates.
struct Hit {
  std::uint64_t pattern = 0;  ///< Its place in the batch.
  std::uint64_t record = 0;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  unsigned mismatches = 0;  ///< Or edits.
  char strand = '.';        ///< '+' or '-' for DNA, else '.'.
  /// How many bases have no partner: positive if they are the DNA's, and negative if they are the guide's.
  std::int16_t bulge = {};

  friend bool operator==(const Hit&, const Hit&) = default;
};

/// A hit's bytes and their neighbours, as written, cut at the record's ends. On the reverse strand they are
/// reverse-complemented, so that `left` is upstream.
template <class String>
struct BasicContext {
  String left;
  String match;
  String right;

  friend bool operator==(const BasicContext&, const BasicContext&) = default;
};
using Context = BasicContext<std::string>;
using ContextView = BasicContext<std::string_view>;

/// The next hits of a stream. The views last for the call that gets them.
struct HitBatch {
  std::span<const Hit> hits;
  /// One for each hit if `SearchOptions::context` is set, else none.
  std::span<const ContextView> contexts;
};

/// How many hits of one pattern lie in one record.
struct RecordCount {
  std::uint64_t pattern = 0;
  std::uint64_t record = 0;
  std::uint64_t count = 0;

  friend bool operator==(const RecordCount&, const RecordCount&) = default;
};

}  // namespace psidx
