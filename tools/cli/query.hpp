/// What the subcommands that query an index share.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frame/command.hpp"
#include "frame/table.hpp"
#include "psidx/index/index.hpp"

namespace psidx::cli {

/// The INDEX operand, and whether to verify it.
class IndexArgument {
 public:
  void declare(Command& command);
  Index open(const Console& console) const;

 private:
  std::string path_;
  OpenOptions opening_;
};

void declare_strand(Command& command, Strand& strand);
void declare_circular(Command& command, Circles& circles);
/// Each of these two declares the flag and its opposite.
void declare_iupac(Command& command, std::optional<bool>& iupac);
void declare_normalize(Command& command, bool& normalize);
/// Declares --strand, -m, --il and -i, and those two.
void declare_matching(Command& command, SearchOptions& options);

/// Throws ArgumentError for `--circular NAME`, which lacks its `=`.
void refuse_circles_as_patterns(const Index& index, const Circles& circles,
                                std::span<const std::string> typed);

/// A column of texts that have numbers, such as records' names. Each is fetched and escaped once, for as long
/// as it stays in a small cache.
class CachedColumn {
 public:
  using Fetch = std::function<std::string(std::uint64_t)>;

  /// `count` is how many numbers there are.
  CachedColumn(const Table& table, std::size_t column, std::uint64_t count, Fetch fetch);

  /// For Row::prepared.
  const Buffer& operator[](std::uint64_t number) {
    Entry& entry = entries_[number & (entries_.size() - 1)];
    if (entry.number != number) {
      table_->prepare(entry.cell, column_, fetch_(number));
      entry.number = number;
    }
    return entry.cell;
  }

 private:
  struct Entry {
    std::uint64_t number = UINT64_MAX;
    Buffer cell;
  };

  const Table* table_;
  std::size_t column_;
  Fetch fetch_;
  std::vector<Entry> entries_;
};

CachedColumn record_names(const Index& index, const Table& table, std::size_t column);

/// Tells of the patterns that have more hits than --max-hits let through, if there are any.
void note_more_hits(const Console& console, std::uint64_t patterns, std::uint64_t max_hits);

}  // namespace psidx::cli
