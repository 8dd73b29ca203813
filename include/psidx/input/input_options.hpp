#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/input/input_format.hpp"
#include "psidx/input/path_filter.hpp"

namespace psidx {

/// How a file came to be read, which bears on what it is taken for.
enum class InputOrigin {
  named,
  text_folder,  ///< Found in a folder or tar archive of text, such as a tree of source.
  data_folder,  ///< Found in one of sequences or of data sets.
};

/// How to read the files that an index is built from. Compression is always recognised by content, and a tar
/// archive is read as a folder.
///
/// An index remembers these options, and `add` takes from it each one that is left at its default here.
struct InputOptions {
  InputFormat format = InputFormat::automatic;
  /// The files' encoding, by any name that iconv knows. Empty: as a byte-order mark says, else unchanged.
  std::string encoding = {};
  /// Puts "FILESTEM#" before each sequence's name.
  std::optional<bool> prefix_names = {};
  /// The columns, or paths such as "a.b" and "a[].b", that hold a data set's text; by default "text". Their
  /// values are joined by newlines. One that no input has is an error.
  std::vector<std::string> fields = {};
  /// The field or column that names each record. Empty, as opposed to unset, makes `add` name them by line.
  std::optional<std::string> id_field = {};
  /// Makes `add` take `InputFormat::automatic` at its word.
  bool redetect_format = false;
  /// Whether '-', '.' and '~' are dropped from sequences, or kept. Unset, a gap is an error.
  std::optional<bool> ungap = {};
  /// Chooses among files, whether they are named or found in folders.
  PathFilter paths = {};
  /// Takes a folder's files and folders whose names start with a dot.
  std::optional<bool> hidden = {};
  /// Whether to leave out of folders `.git`, and what git ignores. Unset, it does, but for the sequences or
  /// data sets of a folder of those.
  std::optional<bool> gitignore = {};
  /// Whether to follow a folder's symbolic links. Unset, only a folder of sequences or data sets is followed
  /// to more of those.
  std::optional<bool> follow = {};
  /// Leaves out, whole and with a warning, each file or row that cannot be read.
  std::optional<bool> skip_bad = {};
  /// For work that is divided: the inputs are files that `choose_files` gave, with these origins, and are not
  /// chosen among again.
  std::vector<InputOrigin> origins = {};
  /// Lets a caller read Parquet, which the library cannot. Given a file and the paths of the fields that are
  /// wanted, it returns a source of the rows as JSON Lines: a piece a call, and an empty one at the end.
  std::function<std::function<std::string()>(const std::string& path, std::span<const std::string> fields)>
      parquet_rows = {};
  /// The fields or columns of a data set to store beside each record, unsearched. One that no input has is an
  /// error.
  std::vector<std::string> keep = {};
  /// With `origins`: for each file, the input that `choose_files` found it under.
  std::vector<std::string> found_under = {};
};

}  // namespace psidx
