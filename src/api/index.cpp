// The members of Index that open and describe it.

#include "psidx/index/index.hpp"

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "psidx/error.hpp"
#include "store/user_files.hpp"
#include "succinct/bits/kernel.hpp"

namespace psidx {
namespace detail {
namespace {

/// A part is the sections whose names start with the same word.
FileInfo describe_files(std::span<const StoredFile* const> files) {
  FileInfo info;
  info.fingerprint = files.front()->header().checksum;
  u64 in_sections = 0;
  for (const StoredFile* file : files) {
    const bool is_manifest = file->header().kind == FileKind::manifest;
    for (const TableEntry& section : file->table()) {
      if (!section.is_section) continue;
      const std::string name = is_manifest ? "manifest" : section.name.substr(0, section.name.find('.'));
      auto part = std::ranges::find(info.parts, name, &FileInfo::Part::name);
      if (part == info.parts.end()) part = info.parts.insert(part, {name, 0});
      part->bytes += section.value;
      in_sections += section.value;
    }
    info.bytes += file->size();
    info.format_version = std::max(info.format_version, file->header().version);
  }
  info.parts.push_back({"container", info.bytes - in_sections});
  return info;
}

bool is_folder(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::is_directory(path, unknown);
}

}  // namespace
}  // namespace detail

FileInfo describe_file(const std::filesystem::path& path) {
  using namespace detail;
  if (is_folder(path)) return describe_files(Collection(path).files());
  const StoredFile file = open_file(path);
  FileInfo info = describe_files(std::array{&file});
  if (file.header().kind == FileKind::permutation) info.kind = StoredKind::permutation;
  if (file.header().kind == FileKind::words) info.kind = StoredKind::words;
  return info;
}

void verify_file(const std::filesystem::path& path) {
  if (detail::is_folder(path)) return Index::open(path, {.verify = false}).verify();
  const detail::StoredFile file = detail::open_file(path);
  file.verify();
  if (file.header().kind == detail::FileKind::index) static_cast<void>(detail::Collection(file));
}

Index Index::open(const std::filesystem::path& path, const OpenOptions& options) {
  return detail::Handle::index(detail::Collection(path, options.verify));
}

const std::filesystem::path& Index::path() const { return collection_.unchecked()->path(); }
std::uint64_t Index::fingerprint() const { return collection_.unchecked()->fingerprint(); }
Content Index::content() const { return collection_.unchecked()->content(); }

IndexInfo Index::info() const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::info);
  using namespace detail;
  IndexInfo info;
  info.file = describe_files(collection_->files());
  info.content = content();
  info.records = record_count();
  info.kernel = kernel_name(active_kernel());
  std::bitset<256> bytes;
  for (const auto& [file, shard, first_record] : collection_->members()) {
    const Csa& csa = shard.csa;
    for (Symbol symbol = 1; symbol < csa.alphabet().size(); ++symbol) {
      if (!csa.psi().run(symbol).empty()) bytes.set(static_cast<u8>(csa.alphabet().byte(symbol)));
    }
    const std::string encoder = csa.psi().encoder() == StrictRuns::Encoder::runs ? "runs" : "strict";
    info.psi_encoder = info.shards.empty() || info.psi_encoder == encoder ? encoder : "mixed";
    const std::string_view profile = to_string(shard.profile);
    info.profile = info.shards.empty() || info.profile == profile ? profile : "mixed";
    info.symbols += shard.symbol_count();
    info.strict_runs += csa.psi().strict_run_count();
    info.sample = std::max(info.sample, csa.samples().spacing());
    info.shards.push_back(
        {path().empty() ? "" : file.name(), first_record, shard.record_count(), shard.symbol_count()});
  }
  info.alphabet_size = static_cast<unsigned>(bytes.count());
  return info;
}

void Index::verify() const {
  const detail::Collection& collection = *collection_.unchecked();
  for (const auto& member : collection.searched_members()) collection.checker().verify(member.file);
}

Index Index::part(std::uint64_t first_shard, std::uint64_t count) const {
  const detail::Collection& collection = *collection_.unchecked();
  const auto members = collection.members();
  if (first_shard > members.size() || count > members.size() - first_shard)
    collection.refuse("has only " + std::to_string(members.size()) + " shards");
  const auto first_record = [&](std::uint64_t shard) {
    return shard < members.size() ? members[shard].first_record : record_count();
  };
  return detail::Handle::index(
      collection.part({first_record(first_shard), first_record(first_shard + count)}));
}

std::uint64_t Index::shard_count() const { return collection_.unchecked()->members().size(); }
std::uint64_t Index::record_count() const { return collection_.unchecked()->record_count(); }
std::string Index::name(std::uint64_t record) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::name, record);
  return collection_->name(record);
}

std::uint64_t Index::length(std::uint64_t record) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::length, record);
  return collection_->length(record);
}

std::optional<std::uint64_t> Index::find_record(std::string_view name) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::find_record, name);
  return collection_->find(name);
}

Record Index::record(std::uint64_t record) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::record, record);
  static_cast<void>(collection_->place_of(record));
  return std::move(collection_->records(record, 1).front());
}

std::vector<Record> Index::records(std::uint64_t first, std::uint64_t count) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::records, first, count);
  return collection_->records(first, count);
}

}  // namespace psidx
