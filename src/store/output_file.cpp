#include "store/output_file.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <utility>

#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "store/file_writer.hpp"
#include "store/user_files.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

std::string first_bytes_of(const fs::path& path) {
  std::string start(sizeof(FileHeader), '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(static_cast<std::size_t>(file.read(start.data(), std::ssize(start)).gcount()));
  return start;
}

}  // namespace

OutputFile::OutputFile(fs::path path, FileKind kind, std::span<const fs::path> sources, OutputOptions options,
                       std::optional<FileLock> lock)
    : path_(std::move(path)), kind_(kind), options_(std::move(options)), lock_(std::move(lock)) {
  prepare(sources);
}

OutputFile::OutputFile(fs::path path, std::string_view signature, std::span<const fs::path> sources)
    : path_(std::move(path)), signature_(signature) {
  prepare(sources);
}

void OutputFile::prepare(std::span<const fs::path> sources) {
  if (std::error_code unknown; fs::is_regular_file(path_, unknown)) {
    for (const fs::path& source : sources) {
      if (fs::equivalent(path_, source == "-" ? "/dev/stdin" : source, unknown))
        throw ArgumentError(message("{}: the output is also an input; name another with {}", path_.string(),
                                    option("output")));
    }
  }
  check();
  const AtomicFile trial(path_);
  readers_ = AllowedReaders(sources, trial.folder());
}

void OutputFile::check() const {
  if (lock_ && !lock_->is_unchanged()) {
    throw IoError(path_.string() +
                  ": another program has changed it meanwhile, so nothing was written; run this again");
  }
  struct stat status{};
  if (stat(path_.c_str(), &status) != 0) return;
  if (!S_ISREG(status.st_mode)) throw ArgumentError(path_.string() + ": the output is not a regular file");
  if (options_.force) return;
  // The system lets root write to anything, so the mode is asked too.
  const bool is_writable =
      (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) != 0 && access(path_.c_str(), W_OK) == 0;
  std::string objection = status.st_size == 0 ? "" : objection_to(first_bytes_of(path_));
  if (objection.empty() && !is_writable) objection = "is read-only";
  if (objection.empty()) return;
  throw ArgumentError(message("{}: {}; {}", path_.string(), objection,
                              signature_.empty() ? message("pass {} to replace it", option("force", true))
                                                 : "remove it, or give another name"));
}

std::string OutputFile::objection_to(std::string_view start) const {
  if (!signature_.empty())
    return start.starts_with(signature_) ? "" : "holds something that psidx did not draw";
  FileHeader header{.magic = {}};
  start.copy(reinterpret_cast<char*>(&header), sizeof header);
  if (header.magic != file_magic) return "exists and is not a psidx file";
  return header.kind == kind_ ? "" : fmt::format("is {}, not {}", noun_for(header.kind), noun_for(kind_));
}

void OutputFile::refuse_to_empty() const {
  if (options_.force || first_bytes_of(path_).empty()) return;
  throw InputError(message("{}: the input is empty; pass {} to put an empty index in its place",
                           path_.string(), option("force", true)));
}

u64 OutputFile::write(const FieldList& fields, const OnBytes& on_bytes,
                      const BeforeCommit& before_commit) const {
  u64 bytes = 0;
  replace([&](AtomicFile& file) { bytes = write_fields(file, kind_, fields, on_bytes); },
          [&] {
            if (before_commit) before_commit(bytes);
          });
  return bytes;
}

void OutputFile::write(std::string_view bytes) const {
  replace([&](AtomicFile& file) { file.write(std::as_bytes(std::span(bytes))); }, [] {});
}

void OutputFile::replace(const std::function<void(AtomicFile&)>& fill,
                         const std::function<void()>& when_whole) const {
  // Where no lock is to be had, nobody can be changing the file in place either.
  std::optional<FileLock> turn;
  if (!lock_) turn.emplace(path_, options_.on_notice, options_.on_progress);
  AtomicFile file(path_, readers_);
  fill(file);
  file.commit(options_.on_notice, [&] {
    check();
    when_whole();
  });
}

}  // namespace psidx::detail
