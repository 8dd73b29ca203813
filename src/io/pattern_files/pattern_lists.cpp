#include "io/pattern_files/pattern_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <unordered_map>
#include <utility>

#include "base/format_message.hpp"
#include "io/pattern_files/pattern_line.hpp"
#include "io/pattern_tables/table_sample.hpp"
#include "io/patterns/notation.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"
#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Whether headers near the start of a FASTA file differ only after their first word, as "actin F" and
/// "actin R" do. The stream keeps its place.
bool needs_full_labels(ByteStream& stream, Notices& notices) {
  std::string_view rest = stream.peek(table_sample_bytes).substr(0, table_sample_bytes);
  std::unordered_map<std::string_view, std::string_view> headers;
  for (std::size_t at = rest.find('>'); at != std::string_view::npos; at = rest.find('>')) {
    rest.remove_prefix(at + 1);
    const std::size_t size = count_before(rest, is_line_end);
    if (size == rest.size()) break;
    const std::string_view header = trim(rest.substr(0, size));
    rest.remove_prefix(size);
    if (headers.try_emplace(first_word(header), header).first->second != header) {
      notices.note(stream.name(),
                   fmt::format("several headers start with {}, so each label is a whole header",
                               excerpt(first_word(header))));
      return true;
    }
  }
  return false;
}

bool is_name_line(std::string_view line, Content content) {
  static const Notation name(R"(\d*\pL(?:[_./-]?[\pL\d]| )*:?)");
  return name.spans(line) && likeness_to_sequence(line, content) == Likeness::none &&
         !is_mostly_bases(line) &&
         likeness_to_sequence(split_pattern_line(line, content).pattern, content) == Likeness::none;
}

/// T7 could be a pattern, so some name must be none.
bool are_names_over_sequences(std::span<const std::string_view> lines, Content content) {
  bool is_sure = false;
  for (std::size_t i = 0; i + 1 < lines.size(); i += 2) {
    if (!is_name_line(lines[i], content) || likeness_to_sequence(lines[i + 1], content) != Likeness::likely ||
        split_pattern_line(lines[i + 1], content).pattern != lines[i + 1])
      return false;
    is_sure = is_sure || !parse_sequence(lines[i], content);
  }
  return is_sure;
}

}  // namespace

ListLayout find_list_layout(ByteStream& stream, PatternReading& reading) {
  const TableSample sample(stream, '\0', reading.options);
  ListLayout layout;
  if (const SampledRow* const header = sample.header()) {
    layout.first_line = header->line + 1;
    reading.notices.note(stream.name(), fmt::format("line {} is taken for the header", header->line));
  }
  layout.has_labels = std::ranges::any_of(sample.values(0), [&](std::string_view line) {
    const PatternLine split = split_pattern_line(line, content_of(reading.options));
    return split.doubt == PatternLine::Doubt::none && split.label.data() < split.pattern.data();
  });
  layout.has_names_above =
      !reading.options.escapes && are_names_over_sequences(sample.values(0), content_of(reading.options));
  if (layout.has_names_above)
    reading.notices.note(stream.name(), "each sequence is labelled by the line above it");
  return layout;
}

std::string_view PatternsUnderNames::next_line() {
  while (const auto line = lines_.read_line(max_pattern_bytes, "the pattern")) {
    const std::string_view text = trim(*line);
    if (lines_.line_number() >= first_line_ && !text.empty() && !is_comment_line(text)) return text;
  }
  return {};
}

void PatternsUnderNames::read(PatternBatch& batch) {
  while (!batch.is_full()) {
    std::string name(next_line());
    if (name.empty()) break;
    const std::string_view sequence = next_line();
    if (likeness_to_sequence(name, content_) >= Likeness::flawed ||
        likeness_to_sequence(sequence, content_) == Likeness::none)
      lines_.fail(fmt::format(
          "names and sequences stop taking turns at {}; give each sequence one line, under its name",
          excerpt(name)));
    if (name.ends_with(':')) name.pop_back();
    batch.append(name, sequence);
  }
  batch.finish(false);
}

void PatternLines::read(PatternBatch& batch) {
  while (batch.labels.empty() || lines_.has_line_at_hand()) {
    const auto line = lines_.read_line(max_pattern_bytes, "the pattern");
    if (!line) return;
    if (lines_.line_number() < layout_.first_line) continue;
    try {
      add_line(*line, batch);
    } catch (const BadRow& fault) {
      reading_->skip(fault);
    }
    take_plain_lines(batch);
  }
}

void PatternLines::take_plain_lines(PatternBatch& batch) {
  const auto add_plain = [&batch, has_patterns = !batch.patterns.empty()](const char* start,
                                                                          const char* end) {
    batch.labels.emplace_back(start, end);
    if (has_patterns) batch.patterns.emplace_back(start, end);
  };
  if (reading_->options.sequences) {
    lines_.take_plain_lines(is_no_letter, add_plain);
  } else if (reading_->options.escapes) {
    lines_.take_plain_lines([](auto bytes) { return is_line_end(bytes) || bytes == '\\'; }, add_plain);
  } else {
    lines_.take_plain_lines(is_line_end, add_plain);
  }
}

void PatternLines::add_line(std::string_view line, PatternBatch& batch) const {
  const PatternFileOptions& options = reading_->options;
  if (options.sequences) line = trim(line);
  if (line.empty()) return;
  if (!options.sequences || options.lines) return add(line, line, batch);
  if (is_comment_line(line)) return;
  const PatternLine split = split_pattern_line(line, content_of(options));
  if (split.doubt == PatternLine::Doubt::prose) {
    lines_.fail(fmt::format("{} reads as words; start a comment with #, or write its sequence in capitals",
                            excerpt(line)));
  }
  if (split.doubt == PatternLine::Doubt::two_sequences) {
    lines_.fail(message("{} could be one sequence or two cells; {} chooses one, and {} joins them",
                        excerpt(split.pattern), option("column"), option("lines", true)));
  }
  if (split.doubt == PatternLine::Doubt::label && !layout_.has_labels) {
    lines_.fail(
        message("{} could be a label or part of the sequence; give {} if it is a label, and {} if not",
                excerpt(split.label), option("column", "2"), option("lines", true)));
  }
  add(split.label, split.pattern, batch);
}

void PatternLines::add(std::string_view label, std::string_view pattern, PatternBatch& batch) const {
  if (reading_->options.escapes) {
    // With room for the whole block, the bytes never move.
    if (batch.bytes.empty()) batch.bytes.reserve(pattern.size() + lines_.bytes_at_hand());
    std::string meant;
    try {
      append_unescaped(pattern, meant);
    } catch (const ArgumentError& error) {
      lines_.fail(error.message());
    }
    batch.bytes += meant;
    pattern = std::string_view(batch.bytes).substr(batch.bytes.size() - meant.size());
  }
  const bool keeps_patterns = !batch.patterns.empty() || label != pattern;
  if (keeps_patterns && batch.patterns.empty()) batch.patterns = batch.labels;
  batch.labels.push_back(label);
  if (keeps_patterns) batch.patterns.push_back(pattern);
}

PatternRecords::PatternRecords(ByteStream stream, InputFormat format, PatternReading& reading)
    : has_reads_(format == InputFormat::fastq),
      has_full_labels_(reading.options.full_labels || reading.options.pairs ||
                       (!has_reads_ && needs_full_labels(stream, reading.notices))),
      keeps_qualities_(reading.options.qualities && has_reads_),
      records_(std::move(stream), format, "", reading.notices) {
  records_.keep_strays();
  if (keeps_qualities_) records_.keep_qualities(qualities_);
}

void PatternRecords::read(PatternBatch& batch) {
  while (!batch.is_full() && records_.next_record()) {
    const bool is_whole = has_full_labels_ && !trim(records_.header()).empty();
    batch.bytes += is_whole ? trim(records_.header()) : records_.name();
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
