#include "store/user_files.hpp"

#include "psidx/error.hpp"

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

}  // namespace

std::string noun_for(FileKind kind) { return words_for(kind).noun; }

StoredFile open_file(const std::filesystem::path& path) {
  try {
    return StoredFile(path);
  } catch (const ForeignFile& error) {
    throw FormatError(error.message() + "; 'psidx build' makes an index from sequences or text");
  }
}

StoredFile open_file(const std::filesystem::path& path, FileKind kind) {
  StoredFile file = open_file(path);
  if (file.header().kind == kind) return file;
  const KindWords found = words_for(file.header().kind);
  throw FormatError(file.name() + ": is " + found.noun + ", not " + words_for(kind).noun + "; read it with " +
                    found.commands);
}

}  // namespace psidx::detail
