#include "index/shard/manifest.hpp"

#include "base/format_message.hpp"
#include "base/paging.hpp"
#include "index/shard/collection.hpp"
#include "index/shard/shard_builder.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "store/output_file.hpp"
#include "store/read_checker.hpp"
#include "store/user_files.hpp"

namespace psidx {
namespace detail {

bool stays_in_folder(const std::filesystem::path& path) {
  return !path.empty() && path.is_relative() && std::find(path.begin(), path.end(), "..") == path.end();
}

namespace {

/// The content of shards so far. One with no record agrees with any.
class ContentCheck {
 public:
  /// Throws unless the shard is like the earlier ones, or both are sequences and that is `enough`.
  void add(const Shard& shard, const std::string& name, bool sequences_are_enough) {
    if (source_.empty()) content_ = shard.content;
    if (shard.record_count() == 0) return;
    if (source_.empty()) source_ = name;
    const bool are_sequences = shard.content != Content::text && content_ != Content::text;
    if (shard.content == content_ || (are_sequences && sequences_are_enough)) return;
    throw InputError(
        name + ": holds " + describe(shard.content) + ", but " + source_ + " holds " + describe(content_) +
        "; " + (are_sequences ? "build them with one " + option("alphabet") : "they cannot share an index"));
  }

  [[nodiscard]] Content content() const { return content_; }

 private:
  Content content_ = Content::text;
  std::string source_;
};

/// Gives the records of one shard after another the names that a single build would.
class Renamer {
 public:
  void add(const Shard& shard) {
    Names::Reader own(shard.names);
    for (u64 record = 0; record < shard.record_count(); ++record) {
      const std::string_view settled = all_.add(own.given_name(record));
      if (settled == own.name(record)) continue;
      records_.push_back(all_.size() - 1);
      names_.add(settled);
    }
  }

  Renamings finish(const NoticeHandler& on_notice) && {
    if (records_.size() > 0) all_.warn_of_renaming(on_notice);
    return {records_.finish(), std::move(names_).finish()};
  }

 private:
  Names::Builder all_;
  GrowingSet records_;
  Names::Builder names_;
};

/// A shard may be named from its folder, or as the folder itself was.
std::filesystem::path name_in(const std::filesystem::path& folder, const std::filesystem::path& shard) {
  std::filesystem::path name = shard.lexically_normal();
  std::error_code unknown;
  if (!stays_in_folder(name) || !std::filesystem::exists(folder / name, unknown)) {
    const auto relative =
        std::filesystem::absolute(shard, unknown)
            .lexically_normal()
            .lexically_relative(std::filesystem::absolute(folder, unknown).lexically_normal());
    if (stays_in_folder(relative)) name = relative;
  }
  if (!stays_in_folder(name)) {
    throw ArgumentError(shard.string() + ": a shard must lie in its folder, " + folder.string());
  }
  return name;
}

bool lists_shard(const std::filesystem::path& folder, const std::filesystem::path& shard) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(folder / manifest_name, unknown)) return false;
  try {
    const auto manifest =
        open_file(folder / manifest_name, FileKind::manifest).read<Manifest>(FileKind::manifest);
    Names::Reader paths(manifest.paths);
    for (u64 i = 0; i < manifest.paths.size(); ++i) {
      if (std::filesystem::canonical(folder / paths.name(i), unknown) == shard) return true;
    }
  } catch (const Error&) {
    return false;  // Other programs have files of that name too.
  }
  return false;
}

}  // namespace

std::optional<std::filesystem::path> folder_of_shard(const std::filesystem::path& path) {
  std::error_code absent;
  const std::filesystem::path shard = std::filesystem::canonical(path, absent);
  if (absent) return std::nullopt;
  // The path may be a link into the folder, or one out of it.
  for (std::filesystem::path folder : {shard, std::filesystem::absolute(path, absent)}) {
    while (folder.has_relative_path()) {
      folder = folder.parent_path();
      if (lists_shard(folder, shard)) return folder;
    }
  }
  return std::nullopt;
}

}  // namespace detail

Content common_content(std::span<const std::filesystem::path> shards) {
  using namespace detail;
  ContentCheck check;
  std::string plain_dna;
  std::string plain_protein;
  bool has_protein = false;
  for (const std::filesystem::path& path : shards) {
    const StoredFile file = open_file(path, FileKind::index);
    Shard shard;
    LetterCensus census;
    ReadChecker checker;
    checker.open([&] {
      checker.add(file);
      shard = file.read<Shard>(FileKind::index);
      check.add(shard, path.string(), true);
      for (Symbol symbol = 1; symbol < shard.csa.alphabet().size(); ++symbol) {
        census.add(shard.csa.alphabet().byte(symbol), shard.csa.psi().run(symbol).size());
      }
    });
    const LetterTally tally = census.tally();
    if (shard.content == Content::dna && tally.is_plainly_dna()) plain_dna = path.string();
    if (shard.content != Content::protein || shard.record_count() == 0) continue;
    has_protein = true;
    if (!tally.may_be_mistyped_dna()) plain_protein = path.string();
  }
  if (check.content() == Content::text) return Content::text;
  if (!plain_dna.empty() && !plain_protein.empty()) fail_at_mixed_alphabets(plain_dna, plain_protein);
  return has_protein && plain_dna.empty() ? Content::protein : Content::dna;
}

void write_manifest(const std::filesystem::path& folder, std::span<const std::filesystem::path> shards,
                    const NoticeHandler& on_notice) {
  using namespace detail;
  if (shards.empty()) throw ArgumentError(folder.string() + ": a manifest needs at least one shard");
  ContentCheck check;
  Renamer renamer;
  SourceTableBuilder source_names;
  Names::Builder paths;
  std::vector<std::filesystem::path> sources;
  Buffer<u64> sizes;
  Buffer<u64> checksums;
  for (const std::filesystem::path& path : shards) {
    const std::string name = name_in(folder, path).string();
    if (paths.add(name) != name) throw ArgumentError(path.string() + ": the shard is listed twice");
    const StoredFile file = open_file(sources.emplace_back(folder / name), FileKind::index);
    ReadChecker checker;
    checker.open([&] {
      checker.add(file);
      const auto shard = file.read<Shard>(FileKind::index);
      check.add(shard, file.name(), false);
      const LongReads scan(file.data());
      renamer.add(shard);
      // This refuses two sources of one name.
      source_names.add_table(shard.sources, shard.names, std::array{Range{0, shard.record_count()}});
    });
    sizes.push_back(file.size());
    checksums.push_back(file.header().checksum);
  }
  const OutputFile output(folder / manifest_name, FileKind::manifest, sources, {.on_notice = on_notice});
  output.write(FieldList(Manifest{.paths = std::move(paths).finish(),
                                  .sizes = Array<u64>(std::move(sizes)),
                                  .checksums = Array<u64>(std::move(checksums)),
                                  .renamings = std::move(renamer).finish(on_notice)}));
}

}  // namespace psidx
