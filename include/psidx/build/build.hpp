/// Making indexes: from files, from memory, and from other indexes.
///
/// The same sources and the same `alphabet`, `profile`, `psi` and `sample` give the same bytes, whatever the
/// threads, the memory or the CPU, and whether they come by `build`, `add`, `remove` or `merge`. The index
/// stores its inputs and how they were read, for `add` and `update` to use again. An output appears whole or
/// not at all, and is no more readable than the files that it was made from.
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

#include "psidx/build/progress.hpp"
#include "psidx/index/index.hpp"
#include "psidx/index/profile.hpp"
#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"

namespace psidx {

namespace detail {
class Construction;
}

/// How Ψ is stored.
enum class PsiEncoder : std::uint8_t {
  automatic,  ///< Whichever of the two is smaller.
  strict,     ///< By its strict runs, which suits repetitive text.
  runs,       ///< With its strict runs cut to length one, which suits a genome.
};

struct BuildSummary {
  std::uint64_t records = 0;
  /// The records' lengths, summed.
  std::uint64_t symbols = 0;
  /// The size of the file.
  std::uint64_t bytes = 0;
  Content content = {};
  /// The old records that were removed or replaced.
  std::uint64_t removed = 0;
};

struct SourceChange {
  enum class Kind : std::uint8_t { added, changed, removed };

  Kind kind = Kind::added;
  std::string path;

  friend bool operator==(const SourceChange&, const SourceChange&) = default;
};

/// "added", "changed" or "removed".
std::string_view to_string(SourceChange::Kind kind);

struct UpdateSummary {
  /// Those that are added or changed, in the order of the inputs, and then those that are removed.
  std::vector<SourceChange> changes;
  /// Nothing, if no file was written.
  std::optional<BuildSummary> written = {};
};

struct BuildOptions {
  static constexpr std::uint64_t max_sample = 65536;

  InputOptions input = {};
  /// What sequences are taken for: `Content::dna` or `Content::protein`. Unset, their letters decide.
  std::optional<Content> alphabet = std::nullopt;
  PsiEncoder psi = PsiEncoder::automatic;
  /// The distance between samples of the suffix array. Less locates faster, in a larger index. 0 picks one
  /// in proportion to the size of Ψ.
  std::uint64_t sample = 0;
  /// The most resident memory that the build may take, in bytes; too little is a MemoryError that says what
  /// would do. 0 follows what the system and the process's control group have available.
  std::uint64_t memory = 0;
  /// Where text waits that does not fit in memory. Empty: the output's folder, or for an `IndexBuilder` the
  /// system's temporary one.
  std::filesystem::path tmp = {};
  /// 0 for all that the process may use.
  unsigned threads = 0;
  /// Lets the output replace a file of another kind, a read-only one or a shard, and lets an empty index
  /// replace a file. An input is never replaced. It also lets `update` remove most sources.
  bool force = false;
  NoticeHandler on_notice = {};
  ProgressHandler on_progress = {};
  /// Unset, it is that of the first index that is read, or else `Profile::balanced`. `psi` and `sample`
  /// override what a profile would choose.
  std::optional<Profile> profile = {};
  /// For `add`: a file takes the place of the source that has its path or its name, and its records come
  /// last. Records that came from no known file, but from a pipe, memory or an older format, are replaced by
  /// name; such a name that several old records were given is an error.
  bool replace = false;
  /// Is called when the output is whole, just before it takes its place. If it throws, nothing has changed,
  /// so a report that must not fail after the fact belongs here.
  std::function<void(const BuildSummary&)> before_commit = {};
  /// For `update`: it only finds what has changed.
  bool dry_run = false;
};

/// Indexes files, folders and "-", which is standard input.
BuildSummary build(std::span<const std::string> inputs, const std::filesystem::path& output,
                   const BuildOptions& options = {});

/// Appends the records of `inputs` to those of `index`, whose text is not sorted again. With no `output`, it
/// replaces `index`: readers of the old file go on unharmed, and writers take turns. It fails if
/// another program changes the file meanwhile. A source that the index holds is skipped if it is unchanged,
/// and otherwise is an InputError, unless `replace` is set.
BuildSummary add(const std::filesystem::path& index, std::span<const std::string> inputs,
                 const std::filesystem::path& output = {}, const BuildOptions& options = {});

/// Makes `index` hold what `build` would now make of `inputs`, or if there are none, of those that it was
/// built from and has had added. New records come last, and only they are sorted. It replaces `index` as
/// `add` does if there is no `output`, and then writes nothing if nothing has changed.
///
/// Without `force`, it is an ArgumentError to remove more than half of the sources, or a folder that is
/// missing.
UpdateSummary update(const std::filesystem::path& index, std::span<const std::string> inputs = {},
                     const std::filesystem::path& output = {}, const BuildOptions& options = {});

struct RecordChoice {
  std::vector<std::string> names = {};
  /// As `PathFilter` takes them. One matches a record by its name, with or without the suffix of a repeated
  /// name, and a line or row also by its file.
  std::vector<std::string> globs = {};
  /// Whole sources, as `Sources::matching` chooses them.
  std::vector<std::string> sources = {};
};

/// Takes records out of `index` without sorting again, and replaces it as `add` does if there is no `output`.
/// A name that no record has, a glob that matches none, and leaving no record are ArgumentErrors.
BuildSummary remove(const std::filesystem::path& index, const RecordChoice& records,
                    const std::filesystem::path& output = {}, const BuildOptions& options = {});

/// Joins indexes, or folders of shards, in order, without sorting again.
BuildSummary merge(std::span<const std::filesystem::path> indexes, const std::filesystem::path& output,
                   const BuildOptions& options = {});

/// Consecutive records of an input, counted from 0.
struct RecordSlice {
  std::uint64_t first = 0;
  std::uint64_t count = UINT64_MAX;
};

/// Builds an index from records that are handed over one by one.
///
///     const psidx::Index index = psidx::IndexBuilder().add_text("motto", "to be or not to be").finish();
///
/// The records are all text or all sequences. After `save`, `finish` or an exception, the builder is spent.
class IndexBuilder {
 public:
  explicit IndexBuilder(const BuildOptions& options = {});
  IndexBuilder(IndexBuilder&& other) noexcept;
  IndexBuilder& operator=(IndexBuilder&& other) noexcept;
  IndexBuilder(const IndexBuilder&) = delete;
  IndexBuilder& operator=(const IndexBuilder&) = delete;
  ~IndexBuilder();

  /// Any bytes, under a name that is not empty.
  IndexBuilder& add_text(std::string_view name, std::string_view bytes);
  /// As in FASTA: the header's first word is the name. The letters hold no white space, and their gaps
  /// are subject to `InputOptions::ungap`.
  IndexBuilder& add_sequence(std::string_view header, std::string_view letters);
  /// The records of files and folders, or a slice of them. Reading stops where the slice ends.
  IndexBuilder& add_files(std::span<const std::string> inputs, RecordSlice slice = {});

  BuildSummary save(const std::filesystem::path& output);
  /// An index that is only in memory.
  Index finish();

 private:
  /// Takes the state out, so that an exception leaves none.
  std::unique_ptr<detail::Construction> take();

  std::unique_ptr<detail::Construction> construction_;
};

}  // namespace psidx
