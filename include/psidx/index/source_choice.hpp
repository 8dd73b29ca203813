#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace psidx {

class Index;

/// What an answer is broken down by. A group is a source or a record, and goes by that one's number.
enum class Grouping : std::uint8_t { source, record };

/// The sources that a search keeps to. It finds what it would in an index of those alone, but records keep
/// their names and numbers. It is cheap to copy.
///
///     index.count("GATTACA", {.sources = SourceChoice(index, {"ward3_*"})})
class SourceChoice {
 public:
  /// The numbers from `first` up to `end`, which is left out.
  struct Run {
    std::uint64_t first = 0;
    std::uint64_t end = 0;
  };

  /// All the sources of any index.
  SourceChoice() = default;
  /// Those that `Sources::matching` gives; all, if there is no glob. To use it on another index is an
  /// ArgumentError.
  SourceChoice(const Index& index, const std::vector<std::string>& globs);

  [[nodiscard]] bool is_all() const { return chosen_ == nullptr; }
  /// Throws ArgumentError unless it was made for the index of this fingerprint.
  void check(std::uint64_t fingerprint) const;
  /// The chosen sources, or their records, in order. No run is empty, and none adjoins the next.
  [[nodiscard]] std::vector<Run> runs(const Index& index, Grouping grouping) const;
  /// Whether any of these records is chosen, and whether all are.
  [[nodiscard]] bool has_any(Run records) const;
  [[nodiscard]] bool has_all(Run records) const;
  [[nodiscard]] bool has(std::uint64_t record) const { return has_any({record, record + 1}); }

 private:
  struct Chosen {
    std::uint64_t fingerprint = 0;
    std::vector<Run> sources;
    std::vector<Run> records;

    /// The first run of records that ends after `record`; null if none does.
    [[nodiscard]] const Run* run_from(std::uint64_t record) const;
  };

  std::shared_ptr<const Chosen> chosen_;
};

}  // namespace psidx
