#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "psidx/index/records.hpp"

namespace psidx {

/// What a psidx file, or a folder of shards, can be opened as.
enum class StoredKind : std::uint8_t { index, permutation, words };

/// What can be said of a psidx file of any kind, or of a folder of shards.
struct FileInfo {
  struct Part {
    std::string name;
    std::uint64_t bytes = 0;
  };

  StoredKind kind = StoredKind::index;
  unsigned format_version = 0;
  std::uint64_t bytes = 0;
  /// They add up to `bytes`.
  std::vector<Part> parts;
  /// Identifies the contents: a file made from other data has another.
  std::uint64_t fingerprint = 0;
};

/// Reads the headers alone. Throws IoError and FormatError.
FileInfo describe_file(const std::filesystem::path& path);

/// Checks every byte of a psidx file of any kind, or of a folder of shards. Throws a FormatError that names
/// the file and its damaged section.
void verify_file(const std::filesystem::path& path);

struct ShardInfo {
  std::filesystem::path path;
  std::uint64_t first_record = 0;
  std::uint64_t records = 0;
  std::uint64_t symbols = 0;
};

struct IndexInfo {
  FileInfo file;
  Content content = Content::text;
  std::uint64_t records = 0;
  /// The records' lengths, summed.
  std::uint64_t symbols = 0;
  /// The distinct bytes among the symbols, once case and U are folded.
  unsigned alphabet_size = 0;
  /// τ, the strict runs of Ψ, which are the runs of the Burrows-Wheeler transform. Summed over shards.
  std::uint64_t strict_runs = 0;
  /// "strict" or "runs"; "mixed" if shards differ.
  std::string psi_encoder;
  /// The distance between samples of the suffix array; the largest, if shards differ.
  std::uint64_t sample = 0;
  /// The instruction set that queries use here: "portable", "neon", "avx2-no-pdep", "avx2" or "avx512".
  std::string kernel;
  /// One, for a single file.
  std::vector<ShardInfo> shards;
  /// "balanced", "small" or "fast"; "mixed" if shards differ.
  std::string profile = {};

  [[nodiscard]] double bits_per_symbol() const {
    return symbols == 0 ? 0 : 8 * static_cast<double>(file.bytes) / static_cast<double>(symbols);
  }
};

}  // namespace psidx
