#include "index/sources/source_entry.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"

namespace psidx::detail {
namespace {

bool names_descriptor(std::string_view path) {
  return path == "-" || path.starts_with("/dev/stdin") || path.starts_with("/dev/fd/") ||
         path.starts_with("/proc/self/fd/");
}

}  // namespace

SourceEntry SourceEntry::of(const InputFile& file, InputFormat read_as, std::string options) {
  return {.kind = source_kind_of(file),
          .path = file.path,
          .input_size = file.input_size,
          .format = read_as,
          .is_among_text = file.origin == InputOrigin::text_folder,
          .recipe = std::move(options)};
}

std::string SourceEntry::name() const {
  if (path.empty()) return "unknown";
  return holds_sequences(format) ? sequence_source_name(path) : path;
}

void SourceEntry::join(const SourceEntry& next) {
  digest = next.skipped == skipped + records ? next.digest : std::nullopt;
  records += next.records;
}

bool can_be_read_again(const std::string& input) {
  std::error_code unknown;
  return !names_descriptor(input) && !std::filesystem::is_other(input, unknown);
}

SourceKind source_kind_of(const InputFile& file) {
  return file.is_pipe || file.is_member_of_pipe || names_descriptor(file.path) ? SourceKind::pipe
                                                                               : SourceKind::file;
}

std::string sequence_source_name(std::string_view path) {
  constexpr auto usual_stems =
      std::to_array<std::string_view>({"contigs", "scaffolds", "assembly", "final.contigs"});
  std::string stem = file_stem(path);
  if (std::ranges::count(usual_stems, lower_case(stem)) == 0) return stem;
  // Only the path is looked at, since the bytes of an index do not depend on where it was built.
  std::string folder = std::filesystem::path(path).lexically_normal().parent_path().filename();
  if (folder.empty() || folder == "..") return stem;
  std::ranges::replace_if(folder, is_space, '_');
  return folder;
}

std::string_view file_of_row(std::string_view name) {
  const std::size_t colon = name.find_last_not_of("0123456789");
  const bool is_numbered = colon != std::string_view::npos && colon + 1 < name.size() && name[colon] == ':';
  return is_numbered ? name.substr(0, colon) : std::string_view();
}

}  // namespace psidx::detail
