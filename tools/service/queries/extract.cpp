#include "service/queries/extract.hpp"

#include <utility>

#include "service/format/buffer.hpp"
#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

const Registration<ExtractQuery> extract_query("extract", "Print regions or whole records");

/// `column` is how long the last line is. A `width` of 0 is no limit.
void append_in_lines(Buffer& out, std::string_view bases, std::uint64_t width, std::uint64_t& column) {
  if (width == 0) width = UINT64_MAX;
  while (!bases.empty()) {
    const std::string_view line = bases.substr(0, width - column);
    out.append(line);
    bases.remove_prefix(line.size());
    column += line.size();
    if (column < width) return;
    out.append('\n');
    column = 0;
  }
}

}  // namespace

void ExtractQuery::declare(Declaration& declare) {
  declare
      .texts("region", "REGION", regions_,
             "name, name:from, name:from-, name:-to or name:from-to; 1-based and inclusive")
      .operands();
  declare.flag("-c,--continue", reading_.keep_going, "Warn of a region that the index lacks, and go on")
      .keyword("keep_going");
  declare_circular(declare, reading_.circular);
  declare_sources(declare);
  declare.flag("--all", takes_all_, "Write every record, with its whole header");
  declare.flag("-i,--reverse-complement", reverses_, "Write the reverse complement of DNA")
      .keyword("reverse")
      .only({Content::dna});
  declare
      .number("-n,--length", "WIDTH", width_,
              "Letters a line of FASTA; 0 for one line (default: 60, or 0 for BED)")
      .only({Content::dna, Content::protein});
  declare.is_served = true;
  declare.describe(
      "Sequences come as the FASTA that samtools faidx gives, and text as its bytes alone. Records that were "
      "lines, and each of several regions of text, end in a newline. Write {name}:from-to for a name that "
      "holds a colon.");
  declare.example("psidx extract genome.psidx chr1:1,000,001-1,000,100", "Print a hundred bases");
  declare.example("psidx locate genome.psidx GATTACA | psidx extract genome.psidx --bed -", "Print the hits");
  declare.example("psidx extract genome.psidx --bed genes.bed --split --name", "Splice transcripts");
  declare.example("psidx extract source.psidx --all --to restored", "Get the files back");
}

Columns ExtractQuery::columns() const {
  Columns all{record_column(), {"start"}, {"end"}, letter_column("strand"), {"text", Column::Type::text}};
  if (uses_names_) all.push_back({"name", Column::Type::text});
  return all;
}

void ExtractQuery::begin() {
  if (!has_regions() && !source_globs().empty()) takes_all_ = true;
  if (!has_regions() && !takes_all_)
    throw ArgumentError("nothing to extract: give a region, or " + option("all"));
  if (has_regions() && takes_all_)
    throw ArgumentError(option("all") + " takes no regions; give one or the other");
  if (reverses_ && index().content() != Content::dna) {
    throw ArgumentError(index().path().string() + ": holds " + std::string(to_string(index().content())) +
                        ", and only DNA has a reverse complement");
  }
}

Totals ExtractQuery::search(const Batch& /*batch*/, const RowHandler& found) const {
  Extractor extractor(index(), environment().threads);
  if (takes_all_ && chosen().is_all()) extractor.expect_all();
  RegionList list(index(), reverses_, uses_names_, [&](const RegionList& full) {
    environment().takes_text ? give_text(extractor, full) : give_rows(extractor, full, found);
  });
  if (takes_all_) list.add_records(chosen());
  RegionOptions options = reading_;
  options.on_notice = environment().on_notice;
  RegionReader reader(index(), options);
  add_regions(reader, list);
  reader.finish();
  if (unchosen_count_ > 0 && environment().on_notice) {
    environment().on_notice(Severity::warning, "regions left out, as they lie in other sources: " +
                                                   std::to_string(unchosen_count_));
  }
  list.flush();
  return {};
}

void ExtractQuery::add_regions(RegionReader& reader, RegionList& list) const {
  for (const std::string& region : regions_) add_typed(reader.parse(region), list);
}

void ExtractQuery::add_typed(NamedRegion region, RegionList& list) const {
  if (!is_chosen(region)) return;
  // For a region that it lacks, samtools writes a header alone.
  if (region.parts.empty() && is_one_text() && index().content() != Content::text &&
      index().record_count() > 0)
    region.parts.emplace_back();
  if (!region.parts.empty()) list.add(region, RegionList::Source::typed);
}

bool ExtractQuery::is_chosen(const NamedRegion& region) const {
  const std::uint64_t record = region.whole.record;
  if (region.parts.empty() || chosen().has(record)) return true;
  if (!reading_.keep_going) {
    // Sources often repeat a name, and only the first of its records keeps it.
    const Sources sources = index().sources();
    throw ArgumentError("'" + index().name(record) + "' is a record of the source '" +
                        sources.name(sources.source_of(record)) + "', which " + option("source") +
                        " does not choose; 'records' lists each source's names, and " +
                        NamedOption{"keep_going", true} + " goes on without it");
  }
  ++unchosen_count_;
  return false;
}

void ExtractQuery::write(const Entry& /*entry*/, std::string_view text, bool /*is_first*/,
                         bool /*is_last*/) const {
  sink().take_text(text);
}

void ExtractQuery::read(Extractor& extractor, const RegionList& list,
                        const std::function<void(const Entry&, std::string_view, bool)>& take) {
  auto entry = list.entries().begin();
  const auto take_part = [&](std::size_t part, std::string_view piece, bool ends_part) {
    const bool is_last = ends_part && part + 1 == entry->parts_end;
    take(*entry, piece, is_last);
    if (is_last) ++entry;
  };
  extractor.extract_many(list.parts(), take_part);
}

void ExtractQuery::give_rows(Extractor& extractor, const RegionList& list, const RowHandler& found) const {
  const std::string_view strands = index().content() == Content::dna ? "+-" : "..";
  Rows rows;
  std::string text;
  read(extractor, list, [&](const Entry& entry, std::string_view piece, bool is_last) {
    if (text.size() + piece.size() > environment().most_cell_bytes) {
      throw MemoryError("'" + entry.title + "' has more than the " +
                        std::to_string(environment().most_cell_bytes) +
                        " bytes that one row may hold here; ask for it in parts");
    }
    text += piece;
    if (!is_last) return;
    const Region& region = entry.whole;
    rows.push(region.record, region.start, region.end, strands[region.reverse ? 1 : 0], text, entry.name);
    text.clear();
    if (!rows.is_full()) return;
    found(rows);
    rows.clear();
  });
  found(rows);
}

void ExtractQuery::give_text(Extractor& extractor, const RegionList& list) const {
  constexpr std::uint64_t usual_width = 60;
  const bool is_fasta = index().content() != Content::text;
  Buffer text;
  bool is_first = true;
  std::uint64_t column = 0;
  const auto needs_newline = [&](const Entry& entry) {
    if (is_fasta) return std::exchange(column, 0) > 0;
    return is_one_text() ? list.ends_in_newline(entry) : index().record(entry.whole.record).is_line;
  };
  read(extractor, list, [&](const Entry& entry, std::string_view piece, bool is_last) {
    text.clear();
    if (is_fasta && is_first) {
      text.append('>');
      text.append(entry.title);
      text.append('\n');
    }
    const std::uint64_t width =
        width_.value_or(entry.source == RegionList::Source::feature ? 0 : usual_width);
    is_fasta ? append_in_lines(text, piece, width, column) : text.append(piece);
    if (is_last && needs_newline(entry)) text.append('\n');
    write(entry, text.view(), std::exchange(is_first, is_last), is_last);
  });
}

}  // namespace psidx::service
