// The query `extract`, with files: those that list regions, and those that --to writes.

#include "service/queries/extract.hpp"

#include "psidx/index/record_files.hpp"
#include "query/query_command.hpp"

namespace psidx::cli {
namespace {

class ExtractWithFiles final : public service::ExtractQuery {
 public:
  void declare_files(Command& command) {
    command.option("-r,--region-file", "FILE", store(region_files_), "Read regions from FILE, one a line");
    command.option("--bed", "FILE", store(bed_files_),
                   "Read regions from BED, such as locate prints, GFF, GTF or VCF, and honour their strands");
    command.flag("--split", reading_.split, "Join the blocks of BED12, such as a gene's exons");
    command.flag("--name", uses_names_, "Name each sequence by BED's fourth column too");
    command.option("--encoding", "NAME", store(reading_.encoding),
                   "The encoding of those files, if it is not UTF-8");
    command.option("--to", "DIR", store(folder_),
                   "Write a new file in DIR for each region, or else for each record");
  }

  void refuse_misuse(const Console& console) const {
    if (!has_regions() && !takes_all_ && !folder_ && source_globs().empty())
      throw ArgumentError("nothing to extract: give a REGION, -r FILE, --bed FILE or --all");
    if (folder_ && console.json()) throw ArgumentError("--to writes plain files, and so takes no --json");
    if (bed_files_.empty() && (uses_names_ || reading_.split))
      throw ArgumentError("--name and --split are for the rows of --bed FILE");
  }

  void begin() override {
    takes_all_ = takes_all_ || !has_regions();
    ExtractQuery::begin();
    if (folder_) files_ = std::make_unique<RecordFiles>(index(), *folder_);
  }

 private:
  bool has_regions() const override {
    return !regions_.empty() || !region_files_.empty() || !bed_files_.empty();
  }

  /// Files come before typed regions, as in samtools.
  void add_regions(RegionReader& reader, service::RegionList& list) const override {
    for (const std::string& path : region_files_)
      reader.read_list(path, [&](const NamedRegion& region) { add_typed(region, list); });
    ExtractQuery::add_regions(reader, list);
    for (const std::string& path : bed_files_) {
      reader.read_features(path, [&](const NamedRegion& region) {
        if (!region.parts.empty() && is_chosen(region))
          list.add(region, service::RegionList::Source::feature);
      });
    }
  }

  bool is_one_text() const override { return !folder_ && ExtractQuery::is_one_text(); }

  void write(const Entry& entry, std::string_view text, bool is_first, bool is_last) const override {
    if (!files_) return ExtractQuery::write(entry, text, is_first, is_last);
    if (is_first) files_->create(entry.whole, entry.name);
    files_->write(text);
    if (is_last) files_->close();
  }

  std::vector<std::string> region_files_;
  std::vector<std::string> bed_files_;
  std::optional<std::string> folder_;
  std::unique_ptr<RecordFiles> files_;
};

void declare_extract(Command& command, const service::QueryType& type) {
  auto owned = std::make_unique<ExtractWithFiles>();
  ExtractWithFiles& extract = *owned;
  auto& query = command.make<QueryCommand>();
  query.declare(command, type, std::move(owned));
  extract.declare_files(command);
  command.runs([&](Console& console) {
    extract.refuse_misuse(console);
    Printer printer(console);
    query.run(console, printer, run_options(console));
  });
}

const QueryAdapter extract_adapter("extract", declare_extract);

}  // namespace
}  // namespace psidx::cli
