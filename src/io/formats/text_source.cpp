#include <fmt/format.h>

#include <utility>

#include "io/decoding/text_stream.hpp"
#include "io/formats/record_source.hpp"
#include "io/stream/line_scanner.hpp"

namespace psidx::detail {
namespace {

class WholeFileSource final : public RecordSource {
 public:
  explicit WholeFileSource(OpenedFile file) : file_(std::move(file)) {}

  std::optional<RecordHead> next_record() override {
    if (std::exchange(has_begun_, true)) return std::nullopt;
    return RecordHead{file_.path, {}, file_.format};
  }

  std::string_view next_bytes() override {
    const std::string_view bytes = file_.stream.peek();
    file_.stream.skip(bytes.size());
    return bytes;
  }

 private:
  OpenedFile file_;
  bool has_begun_ = false;
};

class LineSource final : public RecordSource {
 public:
  LineSource(OpenedFile file, LineEnds ends)
      : path_(std::move(file.path)), lines_(std::move(file.stream), ends) {}

  std::optional<RecordHead> next_record() override {
    for (; first_piece_.empty(); first_piece_ = lines_.next_piece()) {
      if (!lines_.next_line()) return std::nullopt;
    }
    name_ = fmt::format("{}:{}", path_, lines_.line_number());
    return RecordHead{name_, {}, InputFormat::lines};
  }

  std::string_view next_bytes() override {
    if (!first_piece_.empty()) return std::exchange(first_piece_, {});
    return lines_.in_line() ? lines_.next_piece() : "";
  }

 private:
  std::string path_;
  LineScanner lines_;
  std::string name_;
  std::string_view first_piece_;
};

}  // namespace

std::unique_ptr<RecordSource> text_source(OpenedFile file, Notices& notices) {
  if (file.format != InputFormat::bytes) warn_unless_utf8(file.stream, notices);
  if (file.format == InputFormat::lines) {
    const LineEnds ends = detect_line_ends(file.stream, notices);
    return std::make_unique<LineSource>(std::move(file), ends);
  }
  return std::make_unique<WholeFileSource>(std::move(file));
}

}  // namespace psidx::detail
