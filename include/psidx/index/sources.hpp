#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace psidx {

namespace detail {
class SourceList;
}

/// One input file, or one member of an archive. Its records are consecutive, and it may have none.
struct Source {
  /// Its path, for text. For sequences it is the file's stem, or the name of its folder if the stem is one
  /// that assemblers give to every genome, such as "contigs".
  std::string name;
  /// As it was given, or under the folder that was given. Empty if the index does not know it.
  std::string path;
  /// The file, folder or archive that was given, which `path` starts with. Empty if that is not known.
  std::string input;
  std::uint64_t first_record = 0;
  std::uint64_t records = 0;
  /// Its records' lengths, summed. The symbols of a word index are words.
  std::uint64_t symbols = 0;
};

/// The sources of an index, numbered from 0 in the order of their records.
///
/// Files of formats 1 and 2, and records that came from memory, have no stored sources. There, text has the
/// paths that its records are named by, and all else is one source named "unknown".
///
/// It is cheap to copy, safe to use from any number of threads, and may outlive its index. A source or record
/// that does not exist is an ArgumentError.
class Sources {
 public:
  [[nodiscard]] std::uint64_t size() const;
  /// False if some file of the index stores none, so that they were inferred from the records' names.
  [[nodiscard]] bool are_stored() const;

  /// These three are cheap enough to call for each hit.
  [[nodiscard]] std::string name(std::uint64_t source) const;
  [[nodiscard]] std::uint64_t source_of(std::uint64_t record) const;
  /// For `size()`, it is the number of records.
  [[nodiscard]] std::uint64_t first_record(std::uint64_t source) const;

  /// Up to `count` sources, from `first` on. A call decompresses some kilobytes, so ask for many at once.
  [[nodiscard]] std::vector<Source> list(std::uint64_t first = 0, std::uint64_t count = UINT64_MAX) const;
  /// In order, those whose name or path is one of `globs`, or matches one as `PathFilter` has it. One that
  /// starts with `!` leaves sources out. A glob that matches none is an ArgumentError.
  [[nodiscard]] std::vector<std::uint64_t> matching(std::span<const std::string> globs) const;

 private:
  friend class Index;
  friend class WordIndex;
  using SymbolsBefore = std::function<std::uint64_t(std::uint64_t record)>;
  Sources(std::shared_ptr<const detail::SourceList> sources, SymbolsBefore symbols_before);

  std::shared_ptr<const detail::SourceList> sources_;
  SymbolsBefore symbols_before_;
};

}  // namespace psidx
