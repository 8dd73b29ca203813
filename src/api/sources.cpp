// Sources, and the members of Index that give them and the kept fields.

#include "psidx/index/sources.hpp"

#include <algorithm>
#include <utility>

#include "api/checked_call.hpp"
#include "api/handle.hpp"

namespace psidx {
namespace {

std::vector<detail::KeptShare> kept_shares(const detail::Collection& index) {
  std::vector<detail::KeptShare> shares;
  for (const auto& member : index.members()) shares.push_back({&member.shard.kept, member.first_record});
  return shares;
}

}  // namespace

Sources::Sources(std::shared_ptr<const detail::SourceList> sources, SymbolsBefore symbols_before)
    : sources_(std::move(sources)), symbols_before_(std::move(symbols_before)) {}

std::uint64_t Sources::size() const { return sources_->size(); }
bool Sources::are_stored() const { return sources_->are_stored(); }
std::string Sources::name(std::uint64_t source) const { return sources_->name(source); }
std::uint64_t Sources::source_of(std::uint64_t record) const { return sources_->source_of(record); }
std::uint64_t Sources::first_record(std::uint64_t source) const { return sources_->first_record(source); }

std::vector<Source> Sources::list(std::uint64_t first, std::uint64_t count) const {
  std::vector<Source> found;
  const auto take = [&](std::uint64_t number, std::string_view source_name, detail::SourceEntry& entry) {
    const detail::Range records = sources_->records(number);
    const std::uint64_t before = symbols_before_(records.begin);
    found.push_back({.name = std::string(source_name),
                     .path = entry.path,
                     .input = entry.input(),
                     .first_record = records.begin,
                     .records = records.size(),
                     .symbols = std::max(symbols_before_(records.end), before) - before});
  };
  sources_->for_each({first, first + std::min(count, size() - std::min(first, size()))}, take);
  return found;
}

std::vector<std::uint64_t> Sources::matching(std::span<const std::string> globs) const {
  return sources_->matching(globs);
}

Sources Index::sources() const {
  std::vector<std::uint64_t> before_shard{0};
  for (const auto& member : collection_->members())
    before_shard.push_back(before_shard.back() + member.shard.symbol_count());
  return {{collection_.unchecked(), &collection_->sources()},
          [index = collection_, before_shard](std::uint64_t record) -> std::uint64_t {
            if (record == index->record_count()) return before_shard.back();
            const auto place = index->place_of(record);
            return before_shard[place.member] +
                   index->members()[place.member].shard.csa.string(place.record).begin - place.record;
          }};
}

std::vector<std::string> Index::kept_fields() const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::kept_fields);
  return detail::kept_names(kept_shares(*collection_));
}

std::vector<std::string> Index::kept_values(std::string_view field,
                                            std::span<const std::uint64_t> records) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, &Index::kept_values, field, records);
  if (!records.empty()) static_cast<void>(collection_->place_of(std::ranges::max(records)));
  return detail::read_kept(kept_shares(*collection_), field, records, collection_->title());
}

}  // namespace psidx
