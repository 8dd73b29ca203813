#include "shard/shard.hpp"

#include "records/letters.hpp"

namespace psidx {

std::string_view to_string(Content content) {
  if (content == Content::text) return "text";
  return content == Content::dna ? "dna" : "protein";
}

namespace detail {

void Shard::unfold(u64 position, std::span<char> bytes) const {
  static constexpr ByteMap to_uracil("T", "U");
  const auto apply = [&](const IntervalMask& mask, const ByteMap& map) {
    mask.for_each({position, position + bytes.size()},
                  [&](Range part) { map.apply(bytes.subspan(part.begin - position, part.size())); });
  };
  apply(uracil, to_uracil);
  apply(lower_case, to_small);
}

void Shard::extract(std::span<const Range> stretches, std::span<char> out) const {
  csa.extract(stretches, out);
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
  archive.require(content <= Content::protein, "holds an unknown kind of content");
  archive.require(names.size() == record_count(), "has not one name for each record");
}

}  // namespace detail
}  // namespace psidx
