#include "hit_rows.hpp"

namespace psidx::cli {
namespace {

enum HitColumn : std::uint8_t { record_column = 0, label_column = 3, strand_column = 5 };
constexpr std::string_view strand_signs = "+-.";

std::vector<std::string> hit_columns(const SearchOptions& options) {
  std::vector<std::string> columns{"record", "start", "end",   "label", "mismatches",
                                   "strand", "left",  "match", "right"};
  if (options.bulges > 0) columns.insert(options.context ? columns.end() : columns.end() - 3, "bulge");
  return columns;
}

std::string bulge_name(int bulge) {
  return bulge == 0 ? "." : (bulge > 0 ? "DNA:" : "RNA:") + std::to_string(std::abs(bulge));
}

}  // namespace

HitRows::HitRows(Console& console, std::uint64_t record_count, CachedColumn::Fetch name_of,
                 const SearchOptions& options)
    : out_(&console.out()),
      has_bulges_(options.bulges > 0),
      table_(console.json(), hit_columns(options)),
      names_(table_, record_column, record_count, std::move(name_of)) {
  for (std::size_t i = 0; i < strands_.size(); ++i) {
    table_.prepare(strands_[i], strand_column, strand_signs.substr(i, 1));
  }
}

void HitRows::print(std::span<const std::string_view> labels, const HitBatch& batch) {
  for (std::size_t i = 0; i < batch.hits.size(); ++i) {
    const Hit& hit = batch.hits[i];
    if (i == 0 || hit.pattern != batch.hits[i - 1].pattern) {
      table_.prepare(label_, label_column, labels[hit.pattern]);
    }
    const Buffer& strand = strands_[(hit.strand == '-' ? 1 : 0) + (hit.strand == '.' ? 2 : 0)];
    Row row = table_.row(*out_);
    row.prepared(names_[hit.record]).number(hit.start).number(hit.end);
    row.prepared(label_).number(hit.mismatches).prepared(strand);
    if (!batch.contexts.empty()) {
      row.context(batch.contexts[i].left).context(batch.contexts[i].match).context(batch.contexts[i].right);
    }
    if (has_bulges_) row.text(bulge_name(hit.bulge));
    row.end();
    out_->flush_if_full();
  }
}

}  // namespace psidx::cli
