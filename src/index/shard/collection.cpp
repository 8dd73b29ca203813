#include "index/shard/collection.hpp"

#include "base/paging.hpp"
#include "index/shard/shard_builder.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "store/user_files.hpp"

namespace psidx::detail {

Collection::Collection(std::filesystem::path path, bool is_checked)
    : path_(std::move(path)), is_checked_(is_checked) {
  checker_->open([this] {
    std::error_code unknown;
    if (std::filesystem::is_directory(path_, unknown)) {
      open_folder();
    } else {
      add_member(open_file(path_, FileKind::index));
    }
  });
}

Collection::Collection(const StoredFile& file) { add_member(file); }

void Collection::open_folder() {
  std::error_code unknown;
  if (!std::filesystem::exists(path_ / manifest_name, unknown) && !unknown) {
    throw FormatError(path_.string() +
                      ": is a folder with no manifest, not an index; if it is a build of shards that has not "
                      "finished, run that again");
  }
  const StoredFile& listing = manifest_file_.emplace(open_file(path_ / manifest_name, FileKind::manifest));
  listing.verify();
  const auto manifest = listing.read<Manifest>(FileKind::manifest);
  renamings_ = manifest.renamings;
  Names::Reader paths(manifest.paths);
  for (u64 i = 0; i < manifest.paths.size(); ++i) {
    const std::filesystem::path shard(paths.name(i));
    if (!stays_in_folder(shard)) {
      throw FormatError(listing.name() + ": damaged: it lists a shard outside its folder");
    }
    const StoredFile file = open_file(path_ / shard, FileKind::index);
    if (file.size() != manifest.sizes[i] || file.header().checksum != manifest.checksums[i]) {
      throw FormatError(file.name() +
                        ": is not the shard that the manifest lists; restore it, or build the folder again");
    }
    add_member(file);
  }
}

void Collection::add_member(const StoredFile& file) {
  if (is_checked_) checker_->add(file);
  const Shard& shard =
      members_->emplace_back(Member{file, file.read<Shard>(FileKind::index), record_count_}).shard;
  if (record_count_ == 0) content_ = shard.content;
  if (shard.record_count() > 0 && shard.content != content_) {
    throw FormatError(file.name() + ": holds " + describe(shard.content) + " among shards of " +
                      describe(content_));
  }
  record_count_ += shard.record_count();
  searched_records_.end = record_count_;
  searched_places_.end = members_->size();
}

Collection Collection::part(Range records) const {
  Collection narrowed = *this;
  narrowed.is_part_ = true;
  narrowed.searched_records_ = records;
  narrowed.searched_places_ =
      records.empty() ? Range{} : Range{place_of(records.begin).member, place_of(records.end - 1).member + 1};
  return narrowed;
}

std::vector<const StoredFile*> Collection::files() const {
  std::vector<const StoredFile*> files;
  if (manifest_file_) files.push_back(&*manifest_file_);
  for (const Member& member : members()) files.push_back(&member.file);
  return files;
}

Collection::Place Collection::place_of(u64 record) const {
  if (record >= record_count_) {
    refuse("has no record number " + std::to_string(record) + ", only " + std::to_string(record_count_) +
           " records");
  }
  const auto member = std::ranges::upper_bound(members(), record, {}, &Member::first_record) - 1;
  return {static_cast<u64>(member - members().begin()), record - member->first_record};
}

u64 Collection::length(u64 record) const {
  const Place place = place_of(record);
  return members()[place.member].shard.csa.string(place.record).size();
}

std::string Collection::name(u64 record) const {
  const Place place = place_of(record);
  if (const auto renamed = renamings_.find(record)) return renamings_.names.name(*renamed);
  return members()[place.member].shard.names.name(place.record);
}

std::optional<u64> Collection::find(std::string_view name) const {
  for (const Member& member : members()) {
    const auto record = member.shard.names.find(name);
    if (record && !renamings_.find(member.first_record + *record)) return member.first_record + *record;
  }
  const auto renamed = renamings_.names.find(name);
  if (renamed && renamings_.records[*renamed] < record_count_) return renamings_.records[*renamed];
  return std::nullopt;
}

std::vector<Record> Collection::records(u64 first, u64 count) const {
  constexpr u64 records_worth_a_scan = 1024;
  const u64 end = first + std::min(count, record_count_ - std::min(first, record_count_));
  std::vector<Record> records;
  records.reserve(end - first);
  while (first < end) {
    const Place place = place_of(first);
    const Shard& shard = members()[place.member].shard;
    std::optional<LongReads> scan;
    if (end - first >= records_worth_a_scan) scan.emplace(members()[place.member].file.data());
    Names::Reader names(shard.names);
    Headers::Reader headers(shard.headers);
    for (u64 record = place.record; record < shard.record_count() && first < end; ++record, ++first) {
      const auto renamed = renamings_.find(first);
      records.push_back({.name = renamed ? renamings_.names.name(*renamed) : std::string(names.name(record)),
                         .header = headers.header(record, names.given_name(record)),
                         .length = shard.csa.string(record).size(),
                         .is_line = shard.line_records.contains(record)});
    }
  }
  return records;
}

const SourceList& Collection::sources() const {
  const std::scoped_lock lock(sources_->mutex);
  if (!sources_->list) {
    SourceList list(title());
    for (const Member& member : members()) {
      const Shard& shard = member.shard;
      list.add_shard(shard.sources, shard.names, shard.line_records, shard.content == Content::text);
    }
    sources_->list = std::make_unique<const SourceList>(std::move(list));
  }
  return *sources_->list;
}

void Collection::expect_work(u64 items) const {
  // Each step of a search or a walk lands on a page of its own.
  constexpr u64 steps_per_item = 24;
  if (!is_paging() && checker_->is_done()) return;
  const u64 pages = std::min(items, max_size) * steps_per_item;
  for (const Member& member : searched_members()) {
    // A whole check comes first, since it asks for huge pages only while the file is being paged.
    checker_->expect_reads(member.file, pages);
    expect_pages(member.file.data(), pages);
  }
}

void Collection::require_strands() const {
  if (content_ != Content::dna) refuse("holds " + describe(content_) + ", and only DNA has a reverse strand");
}

void Collection::refuse(const Message& cause) const { throw ArgumentError(title() + ": " + cause); }

}  // namespace psidx::detail
