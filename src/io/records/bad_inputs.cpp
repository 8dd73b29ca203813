#include "io/records/bad_inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/format_message.hpp"
#include "base/progress_polling.hpp"
#include "io/records/opening.hpp"
#include "io/stream/bad_row.hpp"

namespace psidx::detail {
namespace {

constexpr std::uint64_t most_named = 10;

/// Thrown through a check, in place of whatever cancelled it, so that it is not taken for a fault of the
/// file.
struct CheckCancelled : std::nested_exception {};

void poll_in_check() {
  try {
    poll_progress();
  } catch (...) {
    throw CheckCancelled();
  }
}

}  // namespace

BadFileFinder::BadFileFinder(std::span<const InputFile> files, const ReadingRules& rules,
                             const ReadingContext& context)
    : rules_(&rules) {
  if (rules.format != InputFormat::automatic) return;
  sequences_ = context.sequences;
  if (!sequences_ && files.size() > 1) sequences_ = vote_for_sequences(files);
}

/// Genomes come with a README and annotation, and source code with a sample of FASTA. So text wins only if it
/// has more files, and nine tenths of the bytes.
bool BadFileFinder::vote_for_sequences(std::span<const InputFile> files) const {
  struct Share {
    std::uint64_t files = 0;
    std::uint64_t bytes = 0;
  };
  Share text;
  Share sequences;
  Notices unheard({});
  for (const InputFile& file : files) {
    poll_progress();
    try {
      const InputFormat format = open_records(file, open_decompressed(file), *rules_, unheard).format;
      if (format == InputFormat::automatic) continue;
      if (holds_fields(format) && rules_->seeks_data_sets) return false;
      Share& share = holds_sequences(format) ? sequences : text;
      ++share.files;
      share.bytes += file.size;
    } catch (const Error&) {
      continue;  // Its check will tell the fault.
    }
  }
  return sequences.files > 0 && (sequences.files >= text.files || 9 * sequences.bytes > text.bytes);
}

std::optional<Message> BadFileFinder::fault_of(const InputFile& file, bool reads_all) const {
  try {
    Notices unheard({});
    ByteStream stream = open_decompressed(file);
    if (is_archive(file, stream, *rules_)) return std::nullopt;
    OpenedFile opened = open_records(file, std::move(stream), *rules_, unheard);
    if (opened.format == InputFormat::automatic) return std::nullopt;
    if (sequences_ && holds_sequences(opened.format) != sequences_) {
      return message("{}: this is {}, but the index is of {}", opened.stream.name(), title_of(opened.format),
                     *sequences_ ? Message("sequences")
                                 : message("text; {} would take it as that", option("format", "text")));
    }
    if (reads_all) read_through(std::move(opened), unheard);
    return std::nullopt;
  } catch (const InputError& fault) {
    return fault.message();
  } catch (const IoError& fault) {
    return fault.message();
  } catch (const CheckCancelled& cancelled) {
    cancelled.rethrow_nested();
  }
}

void BadFileFinder::read_through(OpenedFile file, Notices& notices) const {
  const bool has_rows = holds_fields(file.format);
  FieldUse use(*rules_);
  const auto source = record_source(std::move(file), *rules_, use, notices);
  for (;;) {
    poll_in_check();
    try {
      if (!source->next_record()) return;
      while (!source->next_bytes().empty()) poll_in_check();
    } catch (const BadRow&) {
      if (!has_rows) throw;
    }
  }
}

void LeftOut::add(Count& count, const Message& fault) {
  if (++count.total <= most_named && on_notice_)
    on_notice_(Severity::warning, message("{} (the {} is left out)", fault, count.noun));
}

void LeftOut::report_total() const {
  if (empty() || !on_notice_) return;
  std::vector<std::string> totals;
  for (const auto& [noun, total] : {files_, rows_}) {
    if (total > 0) totals.push_back(fmt::format("{} {}{}", total, noun, total == 1 ? "" : "s"));
  }
  on_notice_(Severity::warning, message("{} left out {} in all", option("skip_bad", true),
                                        fmt::to_string(fmt::join(totals, " and "))));
}

}  // namespace psidx::detail
