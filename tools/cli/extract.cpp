#include <utility>

#include "psidx/error.hpp"
#include "psidx/index/record_files.hpp"
#include "query.hpp"
#include "region_list.hpp"

namespace psidx::cli {
namespace {

struct ExtractArguments {
  IndexArgument index;
  std::vector<std::string> regions;
  std::vector<std::string> region_files;
  std::vector<std::string> bed_files;
  RegionOptions reading;
  bool uses_names = false;
  bool all = false;
  std::optional<std::string> folder;
  bool reverse = false;
  std::optional<std::uint64_t> width;
};

/// Writes regions as FASTA, as plain text or as JSON, to standard output or to a file each.
class RegionWriter {
 public:
  RegionWriter(const Index& index, const ExtractArguments& arguments, Console& console)
      : index_(&index),
        console_(&console),
        is_fasta_(index.content() != Content::text),
        uses_names_(arguments.uses_names),
        width_(arguments.width),
        table_(console.json(), {"record", "start", "end", "strand", "text", "name"}) {
    if (arguments.folder) files_.emplace(index, *arguments.folder);
  }

  void write(const RegionList& list) {
    auto entry = list.entries().begin();
    const auto take = [&](std::size_t part, std::string_view piece, bool ends_part) {
      const bool is_last = ends_part && part + 1 == entry->parts_end;
      if (console_->json()) {
        add_to_json(*entry, piece, is_last);
      } else {
        add_piece(list, *entry, piece, is_last);
      }
      if (is_last) ++entry;
    };
    index_->extract_many(list.parts(), take, console_->threads());
  }

 private:
  using Entry = RegionList::Entry;

  void add_to_json(const Entry& entry, std::string_view piece, bool is_last) {
    pending_.append(piece);
    if (!is_last) return;
    const Region& region = entry.whole;
    const std::string_view strands = index_->content() == Content::dna ? "+-" : "..";
    Row row = table_.row(console_->out());
    row.text(index_->name(region.record)).number(region.start).number(region.end);
    row.text(strands.substr(region.reverse ? 1 : 0, 1)).text(pending_.view());
    if (uses_names_) row.text(entry.name);
    row.end();
    console_->out().flush_if_full();
    pending_.clear();
  }

  void add_piece(const RegionList& list, const Entry& entry, std::string_view piece, bool is_last) {
    if (!is_inside_region_) begin_region(entry);
    is_inside_region_ = !is_last;
    if (is_fasta_) {
      constexpr std::uint64_t usual_width = 60;
      append_wrapped(piece, width_.value_or(entry.source == RegionList::Source::feature ? 0 : usual_width));
    } else {
      pending_.append(piece);
    }
    if (is_last && (is_fasta_ ? std::exchange(column_, 0) > 0 : ends_in_newline(list, entry)))
      pending_.append('\n');
    if (files_) {
      files_->write(pending_.view());
      if (is_last) files_->close();
    } else {
      console_->out().write_text(pending_.view());
    }
    pending_.clear();
  }

  bool ends_in_newline(const RegionList& list, const Entry& entry) const {
    return files_ ? index_->record(entry.whole.record).is_line : list.ends_in_newline(entry);
  }

  void begin_region(const Entry& entry) {
    if (files_) files_->create(entry.whole, entry.name);
    if (!is_fasta_) return;
    pending_.append('>');
    pending_.append(entry.title);
    pending_.append('\n');
  }

  void append_wrapped(std::string_view bases, std::uint64_t width) {
    if (width == 0) width = UINT64_MAX;
    while (!bases.empty()) {
      const std::string_view line = bases.substr(0, width - column_);
      pending_.append(line);
      bases.remove_prefix(line.size());
      column_ += line.size();
      if (column_ < width) return;
      pending_.append('\n');
      column_ = 0;
    }
  }

  const Index* index_;
  Console* console_;
  bool is_fasta_;
  bool uses_names_;
  std::optional<std::uint64_t> width_;
  Table table_;
  std::optional<RecordFiles> files_;

  Buffer pending_;
  bool is_inside_region_ = false;
  std::uint64_t column_ = 0;
};

void add_regions(const Index& index, const ExtractArguments& arguments, const Console& console,
                 RegionList& list) {
  RegionOptions options = arguments.reading;
  options.on_notice = console.notices();
  RegionReader reader(index, options);
  // For a region that it lacks, samtools writes a header alone, and bedtools nothing.
  const bool heads_missing =
      index.content() != Content::text && !console.json() && !arguments.folder && index.record_count() > 0;
  const auto add_typed = [&](NamedRegion region) {
    if (region.parts.empty() && heads_missing) region.parts.emplace_back();
    if (!region.parts.empty()) list.add(region, RegionList::Source::typed);
  };
  // Files come before typed regions, as in samtools.
  for (const std::string& path : arguments.region_files) reader.read_list(path, add_typed);
  for (const std::string& region : arguments.regions) add_typed(reader.parse(region));
  for (const std::string& path : arguments.bed_files) {
    reader.read_features(path, [&](const NamedRegion& region) {
      if (!region.parts.empty()) list.add(region, RegionList::Source::feature);
    });
  }
  reader.finish();
}

void extract(const ExtractArguments& arguments, Console& console) {
  const bool has_regions =
      !arguments.regions.empty() || !arguments.region_files.empty() || !arguments.bed_files.empty();
  if (!has_regions && !arguments.all && !arguments.folder) {
    throw ArgumentError("nothing to extract: give a REGION, -r FILE, --bed FILE or --all");
  }
  if (has_regions && arguments.all) throw ArgumentError("--all takes no regions; give one or the other");
  if (arguments.folder && console.json())
    throw ArgumentError("--to writes plain files, and so takes no --json");
  if (arguments.bed_files.empty() && (arguments.uses_names || arguments.reading.split)) {
    throw ArgumentError("--name and --split are for the rows of --bed FILE");
  }
  const Index index = arguments.index.open(console);
  if (arguments.reverse && index.content() != Content::dna) {
    throw ArgumentError(index.path().string() + ": holds " + std::string(to_string(index.content())) +
                        ", and only DNA has a reverse complement");
  }

  RegionWriter writer(index, arguments, console);
  RegionList list(index, arguments.reverse, arguments.uses_names,
                  [&](const RegionList& batch) { writer.write(batch); });
  if (!has_regions) list.add_every_record();
  add_regions(index, arguments, console, list);
  list.flush();
}

void declare_extract(Command& command) {
  auto& arguments = command.make<ExtractArguments>();
  arguments.index.declare(command);
  command.operands("REGION", arguments.regions,
                   "name, name:from, name:from-, name:-to or name:from-to; 1-based and inclusive");
  command.option("-r,--region-file", "FILE", store(arguments.region_files),
                 "Read regions from FILE, one a line");
  command.option("--bed", "FILE", store(arguments.bed_files),
                 "Read regions from BED, such as locate prints, GFF, GTF or VCF, and honour their strands");
  command.flag("--split", arguments.reading.split, "Join the blocks of BED12, such as a gene's exons");
  command.flag("--name", arguments.uses_names, "Name each sequence by BED's fourth column too");
  command.flag("-c,--continue", arguments.reading.keep_going,
               "Warn of a region that the index lacks, and go on");
  declare_circular(command, arguments.reading.circular);
  command.option("--encoding", "NAME", store(arguments.reading.encoding),
                 "The encoding of those files, if it is not UTF-8");
  command.flag("--all", arguments.all, "Write every record, with its whole header");
  command.option("--to", "DIR", store(arguments.folder),
                 "Write a new file in DIR for each region, or else for each record");
  command.flag("-i,--reverse-complement", arguments.reverse, "Write the reverse complement of DNA");
  command.option("-n,--length", "WIDTH", store(arguments.width),
                 "Letters a line of FASTA; 0 for one line (default: 60, or 0 for BED)");
  command.describe(
      "Sequences come as the FASTA that samtools faidx gives, and text as its bytes alone. Records that were "
      "lines, and each of several regions of text, end in a newline. Write {name}:from-to for a name that "
      "holds a colon.");
  command.example("psidx extract genome.psidx chr1:1,000,001-1,000,100", "Print a hundred bases");
  command.example("psidx locate genome.psidx GATTACA | psidx extract genome.psidx --bed -", "Print the hits");
  command.example("psidx extract genome.psidx --bed genes.bed --split --name", "Splice transcripts");
  command.example("psidx extract source.psidx --all --to restored", "Get the files back");
  command.runs([&](Console& console) { extract(arguments, console); });
}

const Subcommand extract_subcommand(Topic::query, "extract", "Print regions or whole records",
                                    declare_extract);

}  // namespace
}  // namespace psidx::cli
