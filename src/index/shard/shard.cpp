#include "index/shard/shard.hpp"

#include "index/records/letters.hpp"

namespace psidx {

std::string_view to_string(Content content) {
  if (content == Content::text) return "text";
  return content == Content::dna ? "dna" : "protein";
}

namespace detail {

void Shard::read(std::span<const Range> stretches, std::span<char> out) const {
  has_copy() ? copy.read(stretches, out) : csa.extract(stretches, out);
}

void Shard::read_across(u64 first, std::span<char> out) const {
  const Range whole{first, first + out.size()};
  if (has_copy()) return copy.read({&whole, 1}, out);

  std::vector<Range> stretches;
  u64 total = 0;
  for (u64 record = csa.string_at(first), next = first; next < whole.end; ++record) {
    stretches.push_back({next, std::clamp(csa.string(record).end, next, whole.end)});
    total += stretches.back().size();
    next = stretches.back().end + 1;
  }
  // The bytes are written at the back, and then moved forward to make room for the terminators.
  const char* packed = out.last(total).data();
  csa.extract(stretches, out.last(total));
  for (const Range stretch : stretches) {
    std::memmove(&out[stretch.begin - first], packed, stretch.size());
    packed += stretch.size();
    if (stretch.end < whole.end) out[stretch.end - first] = terminator_filler(content);
  }
}

void Shard::unfold(u64 position, std::span<char> bytes) const {
  const auto apply = [&](const IntervalMask& mask, const ByteMap& map) {
    mask.for_each({position, position + bytes.size()},
                  [&](Range part) { map.apply(bytes.subspan(part.begin - position, part.size())); });
  };
  apply(uracil, to_uracil);
  apply(lower_case, to_small);
}

void Shard::extract(std::span<const Range> stretches, std::span<char> out) const {
  read(stretches, out);
  for (const Range stretch : stretches) {
    unfold(stretch.begin, out.first(stretch.size()));
    out = out.subspan(stretch.size());
  }
}

void Shard::fields(Archive& archive) {
  archive.field("content", content);
  archive.field("", csa);
  archive.field("names", names);
  archive.field("headers", headers);
  archive.field("masks.lower_case", lower_case);
  archive.field("masks.uracil", uracil);
  archive.field("masks.line_records", line_records);
  archive.field("line_counts", line_counts);
  if (archive.version() >= 2) archive.field("profile", profile);
  if (profile == Profile::fast) archive.field("copy", copy);
  archive.optional_field("recipe", recipe);
  if (archive.version() >= 3) {
    archive.field("sources", sources);
    archive.field("kept", kept);
  }
  archive.require(!sources || sources->record_count() == record_count(), "has the sources of other records");
  archive.require_known(content <= Content::protein, "kind of content");
  archive.require_known(profile <= Profile::fast, "profile");
  archive.require(!has_copy() || copy.size() == csa.size(), "has a copy of another text");
  archive.require(names.size() == record_count(), "has not one name for each record");
}

}  // namespace detail
}  // namespace psidx
