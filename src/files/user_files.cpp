#include "files/user_files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "psidx/error.hpp"
#include "store/atomic_file.hpp"

namespace psidx::detail {
namespace {

struct KindWords {
  std::string noun;
  std::string commands;
};

KindWords words_for(FileKind kind) {
  switch (kind) {
    case FileKind::index: return {"a text index", "'psidx count', 'locate' or 'extract'"};
    case FileKind::permutation: return {"a permutation", "'psidx perm apply'"};
    case FileKind::words: return {"a word index", "'psidx words'"};
    case FileKind::manifest: return {"a manifest of shards", "its folder as the index"};
  }
  return {"a kind of file that this release does not know", "a newer psidx"};
}

bool starts_with_magic(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  auto start = decltype(file_magic){};
  return file.is_open() && read(file.number(), start.data(), start.size()) > 0 && start == file_magic;
}

}  // namespace

std::string noun_for(FileKind kind) { return words_for(kind).noun; }

StoredFile open_file(const std::filesystem::path& path) {
  try {
    return StoredFile(path);
  } catch (const ForeignFile& error) {
    throw FormatError(std::string(error.what()) + "; 'psidx build' makes an index from sequences or text");
  }
}

StoredFile open_file(const std::filesystem::path& path, FileKind kind) {
  StoredFile file = open_file(path);
  if (file.header().kind == kind) return file;
  const KindWords found = words_for(file.header().kind);
  throw FormatError(file.name() + ": is " + found.noun + ", not " + words_for(kind).noun + "; read it with " +
                    found.commands);
}

void check_output(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs,
                  bool force) {
  namespace fs = std::filesystem;
  const std::string name = output.string();
  std::error_code ignored;
  if (fs::exists(output, ignored)) {
    if (!fs::is_regular_file(output, ignored))
      throw ArgumentError(name + ": the output is not a regular file");
    for (const fs::path& input : inputs) {
      if (fs::equivalent(output, input == "-" ? "/dev/stdin" : input, ignored)) {
        throw ArgumentError(name + ": the output is also an input; name another with -o");
      }
    }
    if (!force && fs::file_size(output, ignored) != 0 && !starts_with_magic(output)) {
      throw ArgumentError(name + ": exists and is not a psidx file; pass --force to replace it");
    }
  }
  const AtomicFile trial(output);
}

}  // namespace psidx::detail
