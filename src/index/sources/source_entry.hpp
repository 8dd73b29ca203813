#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/word.hpp"
#include "io/formats/record_sink.hpp"

namespace psidx::detail {

enum class SourceKind : u8 {
  unknown,  ///< The records came from memory, or from an index that stores no sources.
  file,
  pipe,  ///< Its path will never lead to the same bytes again.
};

/// All that is stored of one source.
struct SourceEntry {
  /// That of a file which is about to be read. `options` is what `Recipe::for_one_file` gives, packed.
  static SourceEntry of(const InputFile& file, InputFormat read_as, std::string options);

  /// Before any suffix that tells it from another pipe's.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string input() const { return path.substr(0, input_size); }
  /// Whether the index holds every record of the bytes that `digest` is of.
  [[nodiscard]] bool is_whole() const { return digest && skipped == 0; }
  /// Whether it is more of the same source as `last`, which ends the shard before.
  [[nodiscard]] bool continues(const SourceEntry& last) const {
    return path == last.path && kind == last.kind && (skipped > 0 || kind == SourceKind::unknown);
  }
  void join(const SourceEntry& next);

  SourceKind kind = SourceKind::unknown;
  std::string path = {};
  u64 input_size = 0;
  InputFormat format = InputFormat::automatic;
  /// It was found in a folder of text, where a table or a sequence is text too.
  bool is_among_text = false;
  std::string recipe = {};
  /// Nothing, if its last record is in another shard, or some have been removed.
  std::optional<Digest> digest = {};
  /// How many of the file's records come before those that are here.
  u64 skipped = 0;
  u64 records = 0;
  /// Its place in a fresh build, where `update` has put its records last. Repeated names follow this order.
  u64 rank = 0;
};

/// A file, folder or archive as it was given, and the options that went with it, packed.
struct StoredInput {
  std::string path;
  std::string recipe;
};

/// False for a pipe or a device, and for a name of an open file, such as "-" and "/dev/fd/63".
bool can_be_read_again(const std::string& input);
SourceKind source_kind_of(const InputFile& file);

/// The name of the source at `path`, in an index of sequences.
std::string sequence_source_name(std::string_view path);

/// For a line or row that is named PATH:LINE, the path, and else nothing.
std::string_view file_of_row(std::string_view name);

}  // namespace psidx::detail
