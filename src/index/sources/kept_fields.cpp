#include "index/sources/kept_fields.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/format_message.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void KeptFields::Builder::Column::set(u64 record, std::string_view value) {
  for (; size <= record; ++size) values.add({}, size == record ? value : std::string_view());
}

KeptFields::Builder::Column& KeptFields::Builder::column(std::string_view name) {
  const auto found = std::ranges::find(columns_, name, &Column::name);
  return found != columns_.end() ? *found : columns_.emplace_back(Column{std::string(name), {}});
}

void KeptFields::Builder::add_record(const RecordHead& head) {
  for (u64 i = 0; i < head.kept_fields.size(); ++i)
    column(head.kept_fields[i]).set(size_, head.kept_values[i]);
  ++size_;
}

void KeptFields::Builder::add_records(const std::optional<KeptFields>& fields, std::span<const Range> kept) {
  for (u64 field = 0; fields && !kept.empty() && field < fields->columns_.size(); ++field) {
    Column& copy = column(fields->names_.name(field));
    Headers::Reader values(fields->columns_[field]);
    u64 next = size_;
    for (const Range records : kept) {
      for (u64 record = records.begin; record < records.end; ++record)
        copy.set(next++, values.header(record, {}));
    }
  }
  for (const Range records : kept) size_ += records.size();
}

u64 KeptFields::Builder::bytes() const {
  u64 total = 0;
  for (const Column& each : columns_) total += each.values.bytes();
  return total;
}

std::optional<KeptFields> KeptFields::Builder::finish() && {
  if (columns_.empty()) return std::nullopt;
  KeptFields kept;
  Names::Builder field_names;
  for (Column& each : columns_) {
    each.set(size_ - 1, {});
    field_names.add(each.name);
    kept.columns_.push_back(std::move(each.values).finish());
  }
  kept.names_ = std::move(field_names).finish();
  return kept;
}

std::vector<std::string> KeptFields::names() const {
  std::vector<std::string> all;
  all.reserve(names_.size());
  for (u64 field = 0; field < names_.size(); ++field) all.push_back(names_.name(field));
  return all;
}

const Headers* KeptFields::column(std::string_view name) const {
  const auto field = names_.find(name);
  return field ? &columns_[*field] : nullptr;
}

void KeptFields::fields(Archive& archive) {
  archive.field("names", names_);
  for (u64 field = 0; field < names_.size(); ++field) {
    if (field == columns_.size()) columns_.emplace_back();
    archive.field(std::to_string(field), columns_[field]);
  }
}

std::vector<std::string> kept_names(std::span<const KeptShare> shares) {
  std::vector<std::string> all;
  for (const KeptShare& share : shares) {
    const std::optional<KeptFields>& fields = *share.fields;
    if (!fields) continue;
    for (std::string& name : fields->names()) {
      if (std::ranges::count(all, name) == 0) all.push_back(std::move(name));
    }
  }
  return all;
}

std::vector<std::string> read_kept(std::span<const KeptShare> shares, std::string_view field,
                                   std::span<const u64> records, std::string_view index) {
  const auto column_of = [&](const KeptShare& share) {
    const std::optional<KeptFields>& fields = *share.fields;
    return fields ? fields->column(field) : nullptr;
  };
  if (std::ranges::none_of(shares, column_of)) {
    const std::vector<std::string> names = kept_names(shares);
    throw ArgumentError(message("{}: keeps no field '{}'{}; build it with {}", index, field,
                                names.empty() ? "" : fmt::format(", only '{}'", fmt::join(names, "', '")),
                                option("keep", std::string(field))));
  }
  std::vector<u64> order(records.size());
  std::iota(order.begin(), order.end(), u64{0});
  std::ranges::sort(order, {}, [&](u64 i) { return records[i]; });

  std::vector<std::string> values(records.size());
  for (u64 next = 0; next < order.size();) {
    const auto after = std::ranges::upper_bound(shares, records[order[next]], {}, &KeptShare::first_record);
    const KeptShare& share = *(after - 1);
    const Headers none;
    const Headers* column = column_of(share);
    Headers::Reader reader(column != nullptr ? *column : none);
    for (; next < order.size() && (after == shares.end() || records[order[next]] < after->first_record);
         ++next) {
      // The reader only goes forward within a frame.
      const bool is_repeat = next > 0 && records[order[next]] == records[order[next - 1]];
      values[order[next]] =
          is_repeat ? values[order[next - 1]] : reader.header(records[order[next]] - share.first_record, {});
    }
  }
  return values;
}

}  // namespace psidx::detail
