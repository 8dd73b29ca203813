#include "grep_replies.hpp"

namespace psidx::cli {
namespace {

enum GrepEvent : std::uint8_t { line_event, file_event, file_count_event, end_event };

constexpr std::uint64_t no_offset = ~std::uint64_t{0};

}  // namespace

void GrepRecorder::take_line(const GrepLine& line) {
  reply_.number(line_event).number(line.record).text(line.path).number(line.number).text(line.text);
  reply_.number(line.is_match ? 1 : 0).number(line.starts_group ? 1 : 0);
  reply_.number(line.offset.value_or(no_offset)).number(line.matches.size());
  for (const std::string_view match : line.matches)
    reply_.number(match.data() - line.text.data()).number(match.size());
}

void GrepRecorder::take_file(std::string_view path, std::optional<std::uint64_t> count) {
  reply_.number(count ? file_count_event : file_event).text(path);
  if (count) reply_.number(*count);
}

std::string GrepRecorder::finish(bool has_match) {
  return reply_.number(end_event).number(has_match ? 1 : 0).finish();
}

bool GrepReplayer::replay(std::string_view reply) {
  MessageReader reader(reply);
  for (std::uint64_t event = reader.number(); event != end_event; event = reader.number()) {
    if (event == line_event) {
      replay_line(reader);
    } else {
      const std::string_view path = reader.text();
      sink_->take_file(path, event == file_count_event ? std::optional(reader.number()) : std::nullopt);
    }
  }
  return reader.number() != 0;
}

void GrepReplayer::replay_line(MessageReader& reader) {
  GrepLine line{.record = reader.number(),
                .path = reader.text(),
                .number = reader.number(),
                .text = reader.text(),
                .matches = {},
                .is_match = reader.number() != 0,
                .starts_group = reader.number() != 0};
  if (const std::uint64_t offset = reader.number(); offset != no_offset) line.offset = offset;
  matches_.clear();
  for (std::uint64_t left = reader.number(); left > 0; --left) {
    const std::uint64_t start = reader.number();
    matches_.push_back(line.text.substr(start, reader.number()));
  }
  if (options_->finds_matches) line.matches = matches_;
  sink_->take_line(line);
}

}  // namespace psidx::cli
