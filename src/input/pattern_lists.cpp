#include "input/pattern_lists.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <utility>

#include "input/characters.hpp"
#include "input/excerpt.hpp"
#include "input/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void PatternLines::read(PatternBatch& batch) {
  const auto add_plain = [&batch, escapes = options_->escapes](const char* start, const char* end) {
    batch.labels.emplace_back(start, end);
    if (escapes) batch.patterns.emplace_back(start, end);
  };
  while (batch.labels.empty() || lines_.has_line_at_hand()) {
    const auto line = lines_.read_line(max_pattern_bytes, "the pattern");
    if (!line) return;
    add_line(options_->sequences ? trim(*line) : *line, batch);
    if (options_->sequences) {
      lines_.take_plain_lines(is_no_letter, add_plain);
    } else if (options_->escapes) {
      lines_.take_plain_lines([](auto bytes) { return is_line_end(bytes) || bytes == '\\'; }, add_plain);
    } else {
      lines_.take_plain_lines(is_line_end, add_plain);
    }
  }
}

void PatternLines::add_line(std::string_view line, PatternBatch& batch) const {
  if (line.empty()) return;
  batch.labels.push_back(line);
  if (!options_->escapes) return;
  if (batch.bytes.empty())
    batch.bytes.reserve(line.size() + lines_.bytes_at_hand());  // So that it never moves.
  const std::size_t start = batch.bytes.size();
  try {
    append_unescaped(line, batch.bytes);
  } catch (const ArgumentError& error) {
    lines_.fail(error.what());
  }
  batch.patterns.push_back(std::string_view(batch.bytes).substr(start));
}

bool SeenLabels::is_repeated(std::string_view label) {
  const std::uint64_t hash = XXH3_64bits(label.data(), label.size()) | 1;
  if (std::exchange(last_, hash) == hash) return true;
  if (count_ == most_labels) return false;
  slots_.resize(2 * most_labels);
  std::size_t slot = (hash >> 1) % slots_.size();
  while (slots_[slot] != 0 && slots_[slot] != hash) slot = (slot + 1) % slots_.size();
  if (std::exchange(slots_[slot], hash) == hash) return true;
  ++count_;
  return false;
}

PatternRecords::PatternRecords(ByteStream stream, InputFormat format, const PatternFileOptions& options,
                               SeenLabels& seen, Notices& notices)
    : records_(std::move(stream), format, "", notices),
      has_full_labels_(options.full_labels),
      has_reads_(format == InputFormat::fastq),
      keeps_qualities_(options.qualities && has_reads_),
      seen_(&seen),
      notices_(&notices) {
  records_.keep_strays();
  if (keeps_qualities_) records_.keep_qualities(qualities_);
}

void PatternRecords::read(PatternBatch& batch) {
  while (!batch.is_full() && records_.next_record()) {
    const bool is_whole = has_full_labels_ && !trim(records_.header()).empty();
    const std::string_view label = is_whole ? trim(records_.header()) : records_.name();
    if (!has_full_labels_ && seen_->is_repeated(label)) {
      notices_->warn(fmt::format("{}: {}", records_.place(), excerpt(label)),
                     "an earlier pattern has this label too; --full-labels labels each by its whole header");
    }
    batch.bytes += label;
    batch.end_string();
    const std::size_t limit = batch.bytes.size() + max_pattern_bytes;
    if (records_.read_symbols(batch.bytes, limit) || batch.bytes.size() > limit) {
      throw InputError(fmt::format("{}: the pattern is longer than the limit of {} MiB", records_.place(),
                                   max_pattern_bytes >> 20));
    }
    batch.end_string();
    if (!keeps_qualities_) continue;
    batch.bytes += qualities_;
    batch.end_string();
    qualities_.clear();
  }
  batch.has_reads = has_reads_;
  batch.finish(keeps_qualities_);
}

}  // namespace psidx::detail
