#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "input/byte_stream.hpp"
#include "input/detection.hpp"
#include "input/file_name.hpp"
#include "input/notices.hpp"
#include "input/record_reader.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

/// Whether this is what `samtools faidx` leaves beside a FASTA or FASTQ file.
bool is_sidecar(const fs::path& path) {
  return (path.extension() == ".fai" || path.extension() == ".gzi") &&
         holds_sequences(format_named_by(path.stem().string()));
}

/// Why a folder's entry is no input; empty if it is one.
std::string_view reason_to_skip(const fs::directory_entry& entry) {
  std::error_code broken_link;
  if (entry.is_directory(broken_link))
    return "skipped, being a link to a folder; name it as an input to read it";
  if (!entry.is_regular_file(broken_link)) return "skipped, being a broken link, a pipe or a device";
  if (is_sidecar(entry.path())) return "skipped, being an index made by samtools";
  if (starts_as_psidx_file(ByteStream::open(entry.path().string()).peek(8)))
    return "skipped, being a psidx file";
  return {};
}

void list_folder(const std::string& folder, std::vector<InputFile>& files, Notices& notices) {
  std::vector<fs::directory_entry> entries;
  for (std::vector<fs::path> folders{folder}; !folders.empty();) {
    // One folder is open at a time, however deep the tree.
    const fs::directory_iterator listing(folders.back());
    folders.pop_back();
    for (const fs::directory_entry& entry : listing) {
      if (!entry.is_symlink() && entry.is_directory()) {
        folders.push_back(entry.path());
      } else {
        entries.push_back(entry);
      }
    }
  }
  std::ranges::sort(entries, {},
                    [](const auto& entry) -> const std::string& { return entry.path().native(); });

  const std::size_t before = files.size();
  for (const fs::directory_entry& entry : entries) {
    if (const std::string_view reason = reason_to_skip(entry); !reason.empty()) {
      notices.warn(entry.path().string(), reason);
    } else {
      files.push_back({entry.path().string(), entry.file_size()});
    }
  }
  if (files.size() == before) throw InputError(folder + ": the folder holds no file to index");
}

void list_input(const std::string& input, std::vector<InputFile>& files, Notices& notices) {
  if (input == "-") {
    files.push_back({input, 0});
    return;
  }
  std::error_code error;
  const fs::file_status status = fs::status(input, error);
  if (error) throw IoError(fmt::format("{}: cannot open: {}", input, error.message()));
  if (fs::is_directory(status)) {
    list_folder(input, files, notices);
  } else {
    files.push_back({input, fs::is_regular_file(status) ? fs::file_size(input) : 0});
  }
}

}  // namespace

std::vector<InputFile> list_inputs(std::span<const std::string> inputs, const NoticeHandler& on_notice) {
  if (std::ranges::count(inputs, "-") > 1) throw ArgumentError("standard input ('-') can be read only once");
  Notices notices(on_notice);
  std::vector<InputFile> files;
  try {
    for (const std::string& input : inputs) list_input(input, files, notices);
  } catch (const fs::filesystem_error& error) {
    throw IoError(fmt::format("{}: cannot read: {}", error.path1().string(), error.code().message()));
  }
  notices.flush();
  return files;
}

}  // namespace psidx::detail
