#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "input/byte_stream.hpp"
#include "input/detection.hpp"
#include "input/file_name.hpp"
#include "input/git_ignore.hpp"
#include "input/notices.hpp"
#include "input/record_reader.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view way_past_entry = "; --exclude or --skip-bad leaves it out";

/// Whether this is what `samtools faidx` leaves beside a FASTA or FASTQ file.
bool is_sidecar(const fs::path& path) {
  return (path.extension() == ".fai" || path.extension() == ".gzi") &&
         holds_sequences(format_named_by(path.stem().string()));
}

class InputLister {
 public:
  InputLister(const InputOptions& options, const NoticeHandler& on_notice)
      : options_(&options), notices_(on_notice) {}

  void add(const std::string& input) {
    if (input == "-") {
      files_.push_back({.path = input, .is_pipe = true});
      return;
    }
    std::error_code error;
    const fs::file_status status = fs::status(input, error);
    if (error) throw IoError(fmt::format("{}: cannot open: {}", input, error.message()));
    if (fs::is_directory(status)) return add_folder(input);
    const bool is_regular = fs::is_regular_file(status);
    if (is_regular && !options_->paths.admits_entry({}, input, false))
      notices_.warn(input,
                    "read, since it is named: --include and --exclude choose among the files of folders");
    files_.push_back({.path = input, .size = is_regular ? fs::file_size(input) : 0, .is_pipe = !is_regular});
  }

  std::vector<InputFile> finish() && {
    if (files_.empty() && !empty_folder_error_.empty()) throw InputError(empty_folder_error_);
    notices_.flush();
    return std::move(files_);
  }

 private:
  struct Folder {
    fs::path path;
    /// That of the folder which holds it; none for the root.
    std::optional<GitIgnore> outer_ignore;
  };

  void add_folder(const std::string& root) {
    std::vector<fs::directory_entry> entries;
    // One folder is open at a time, however deep the tree.
    for (std::vector<Folder> folders{{root, {}}}; !folders.empty();) {
      const Folder folder = std::move(folders.back());
      folders.pop_back();
      list_folder(root, folder, folders, entries);
    }
    std::ranges::sort(entries, {},
                      [](const auto& entry) -> const std::string& { return entry.path().native(); });
    const std::size_t before = files_.size();
    for (const fs::directory_entry& entry : entries) add_entry(entry);
    if (files_.size() > before) return;

    const bool chooses = options_->gitignore == true || !options_->paths.empty();
    const std::string cause = fmt::format("the folder holds no file to index{}",
                                          chooses ? " that --include, --exclude and --gitignore let in" : "");
    empty_folder_error_ = root + ": " + cause;
    if (!chooses && !options_->skip_bad) throw InputError(empty_folder_error_);
    notices_.warn(root, cause);
  }

  void list_folder(const std::string& root, const Folder& folder, std::vector<Folder>& folders,
                   std::vector<fs::directory_entry>& entries) {
    std::error_code error;
    const fs::directory_iterator listing(folder.path, error);
    if (error && options_->skip_bad) {  // Reading it will fail too, and count it among the bad files.
      files_.push_back({.path = folder.path, .origin = InputOrigin::text_folder});
      return;
    }
    if (error)
      throw IoError(
          fmt::format("{}: cannot read: {}{}", folder.path.string(), error.message(), way_past_entry));

    std::optional<GitIgnore> ignore;
    if (options_->gitignore == true) {
      ignore = folder.outer_ignore ? folder.outer_ignore->inside(folder.path, notices_)
                                   : GitIgnore::at(root, notices_);
    } else if (folder.path.filename() == ".git") {
      notices_.note(folder.path.string(), "git's own files are indexed; --gitignore leaves them out");
    }
    for (const fs::directory_entry& entry : listing) {
      const bool is_folder = !entry.is_symlink() && entry.is_directory();
      if (ignore && ignore->ignores(entry.path().filename().native(), is_folder)) continue;
      if (!options_->paths.admits_entry(root, entry.path().native(), is_folder)) continue;
      if (is_folder) {
        folders.push_back({entry.path(), ignore});
      } else {
        entries.push_back(entry);
      }
    }
  }

  void add_entry(const fs::directory_entry& entry) {
    const std::string& path = entry.path().native();
    std::error_code unknown;
    if (entry.is_directory(unknown)) {
      notices_.warn(path, "skipped, being a link to a folder; name it as an input to read it");
    } else if (!entry.is_regular_file(unknown)) {
      notices_.warn(path, "skipped, being a broken link, a pipe or a device");
    } else if (is_sidecar(entry.path())) {
      notices_.warn(path, "skipped, being an index made by samtools");
    } else if (is_psidx_file(path)) {
      notices_.warn(path, "skipped, being a psidx file");
    } else {
      const std::uintmax_t size = entry.file_size(unknown);
      files_.push_back({.path = path, .size = unknown ? 0 : size, .origin = InputOrigin::text_folder});
    }
  }

  bool is_psidx_file(const std::string& path) const {
    try {
      return starts_as_psidx_file(ByteStream::open(path).peek(8));
    } catch (const IoError& error) {
      if (options_->skip_bad) return false;
      throw IoError(fmt::format("{}{}", error.what(), way_past_entry));
    }
  }

  const InputOptions* options_;
  Notices notices_;
  std::vector<InputFile> files_;
  std::string empty_folder_error_;
};

}  // namespace

std::vector<InputFile> list_inputs(std::span<const std::string> inputs, const InputOptions& options,
                                   const NoticeHandler& on_notice, const ReadingContext& /*context*/) {
  if (std::ranges::count(inputs, "-") > 1) throw ArgumentError("standard input ('-') can be read only once");
  InputLister lister(options, on_notice);
  try {
    for (const std::string& input : inputs) lister.add(input);
  } catch (const fs::filesystem_error& error) {
    throw IoError(fmt::format("{}: cannot read: {}", error.path1().string(), error.code().message()));
  }
  return std::move(lister).finish();
}

std::string canonical_path(std::string_view path) {
  if (path == "-") return std::string(path);
  std::error_code error;
  const fs::path absolute = fs::absolute(path, error);
  const fs::path canonical = fs::weakly_canonical(absolute, error);
  return error ? absolute.lexically_normal() : canonical;
}

}  // namespace psidx::detail
