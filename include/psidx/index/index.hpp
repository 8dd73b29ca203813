#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/checked_collection.hpp"
#include "psidx/index/hits.hpp"
#include "psidx/index/info.hpp"
#include "psidx/index/pattern_checker.hpp"
#include "psidx/index/records.hpp"
#include "psidx/index/sources.hpp"
#include "psidx/input/notice.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "psidx/open_options.hpp"

namespace psidx {

namespace detail {
struct Handle;
}  // namespace detail

/// An index of sequences or text: one file, or a folder of shards.
///
///     psidx::Index::open("genome.psidx").count("GATTACA")
///
/// It is immutable, cheap to copy, and safe to query from any number of threads. The forms that take a batch
/// are many times faster for each item than those that take one.
///
/// Every pattern goes through a `PatternChecker`, so a primer may be given as it was pasted.
///
/// Long results stream to a handler, which is called in order, one call at a time, though not always on the
/// caller's thread. What a handler throws ends the query and reaches the caller. An empty pattern, a record
/// or region that does not exist, and options that do not suit the content are ArgumentErrors.
class Index {
 public:
  using Patterns = std::span<const std::string_view>;
  using CountHandler = std::function<void(Patterns labels, std::span<const std::uint64_t> counts)>;
  using RecordCountHandler = std::function<void(std::span<const RecordCount>)>;
  using HitHandler = std::function<void(const HitBatch&)>;
  /// Gets each region, by its place in the batch, in one piece or more. An empty region is one empty piece.
  using PieceHandler = std::function<void(std::size_t region, std::string_view piece, bool is_last)>;

  /// Maps the index, to be checked as `OpenOptions` says. Throws IoError and FormatError.
  static Index open(const std::filesystem::path& path, const OpenOptions& options = {});

  /// As given to `open`; empty for an index that is only in memory.
  [[nodiscard]] const std::filesystem::path& path() const;
  /// Identifies the contents of the files as they were opened: an index built from other data has another.
  [[nodiscard]] std::uint64_t fingerprint() const;
  [[nodiscard]] Content content() const;
  [[nodiscard]] IndexInfo info() const;
  /// Checks every byte now, which spares later queries their checks; of a `part`, those of its own shards.
  /// Throws a FormatError that names the file and its damaged section.
  void verify() const;
  /// The same index, whose searches find only what lies in `count` shards from `first_shard` on: for dividing
  /// work among machines. Records keep their numbers and names, and patterns are checked as for the whole.
  /// grep takes whole files, each in one part of a division. Throws ArgumentError for a shard that is not
  /// there.
  [[nodiscard]] Index part(std::uint64_t first_shard, std::uint64_t count) const;
  [[nodiscard]] std::uint64_t shard_count() const;

  // Records.

  [[nodiscard]] std::uint64_t record_count() const;
  [[nodiscard]] std::string name(std::uint64_t record) const;
  [[nodiscard]] std::uint64_t length(std::uint64_t record) const;
  [[nodiscard]] std::optional<std::uint64_t> find_record(std::string_view name) const;
  [[nodiscard]] Record record(std::uint64_t record) const;
  /// Up to `count` records, from `first` on.
  [[nodiscard]] std::vector<Record> records(std::uint64_t first = 0, std::uint64_t count = UINT64_MAX) const;

  // Sources, and the fields that `InputOptions::keep` has stored.

  [[nodiscard]] Sources sources() const;
  [[nodiscard]] std::vector<std::string> kept_fields() const;
  /// The field's value in each of `records`, which may come in any order; empty where a record has none. Only
  /// the compressed blocks that hold them are read, each once. A field that was not kept is an ArgumentError.
  [[nodiscard]] std::vector<std::string> kept_values(std::string_view field,
                                                     std::span<const std::uint64_t> records) const;

  // Counting. Overlapping occurrences all count, and a site that matches on both strands counts on each.

  [[nodiscard]] std::uint64_t count(std::string_view pattern, const SearchOptions& options = {}) const;
  [[nodiscard]] std::vector<std::uint64_t> count_many(Patterns patterns,
                                                      const SearchOptions& options = {}) const;
  /// Counts a whole file, reading on while it does.
  void count_many(PatternReader& patterns, const SearchOptions& options, const CountHandler& handler) const;
  /// The same, but leaves what there is to say of the patterns with `checker`, which was made for this index.
  void count_many(PatternReader& patterns, PatternChecker& checker, const SearchOptions& options,
                  const CountHandler& handler) const;
  /// Streams, by pattern and then by record, the counts that are not zero.
  void count_by_record(Patterns patterns, const SearchOptions& options,
                       const RecordCountHandler& handler) const;

  // Locating. Hits come by pattern, and then in `SearchOptions::order`.

  [[nodiscard]] std::vector<Hit> locate(std::string_view pattern, const SearchOptions& options = {}) const;
  /// Returns how many patterns have more than `max_hits`. However many hits a pattern has, ordering
  /// them takes at most a bit for each symbol, strand and number of mismatches.
  std::uint64_t locate_many(Patterns patterns, const SearchOptions& options, const HitHandler& handler) const;
  [[nodiscard]] Context context(const Hit& hit, Flanks flanks) const;

  // Extracting. Bytes come back as they were written.

  /// Reads a region as `samtools faidx` does: "name", "name:from-to" (1-based, inclusive), "{name}:from-" and
  /// so on. An end past the record is cut, with a warning.
  [[nodiscard]] Region region(std::string_view text, const NoticeHandler& on_notice = {}) const;
  [[nodiscard]] std::string extract(std::string_view text) const { return extract(region(text)); }
  [[nodiscard]] std::string extract(const Region& region) const;
  /// Much text is read through a table of up to 3 bytes a symbol of the shard, if half of the free memory
  /// holds it; else memory is constant, however long the regions are. `threads` is as in SearchOptions.
  void extract_many(std::span<const Region> regions, const PieceHandler& handler, unsigned threads = 0) const;

 private:
  friend struct detail::Handle;
  friend class PatternChecker;
  explicit Index(detail::CheckedCollection collection) : collection_(std::move(collection)) {}

  detail::CheckedCollection collection_;
};

}  // namespace psidx
