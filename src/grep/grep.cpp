#include "psidx/search/grep.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "grep/line_filter.hpp"
#include "grep/passages.hpp"
#include "index/handle.hpp"

namespace psidx {
namespace {

using detail::u64;

/// The patterns, cut at their newlines. Refuses an index that has no lines.
std::vector<std::string_view> line_patterns(const Index& index, Index::Patterns patterns) {
  if (index.content() != Content::text) {
    detail::Handle::collection(index).refuse("grep is for text, and this index holds sequences: use locate");
  }
  std::vector<std::string_view> cut;
  for (std::string_view pattern : patterns) {
    for (std::size_t end = 0; (end = pattern.find('\n')) != std::string_view::npos;
         pattern.remove_prefix(end + 1)) {
      cut.push_back(pattern.substr(0, end));
    }
    cut.push_back(pattern);
  }
  return cut;
}

/// Where a record came from.
struct Origin {
  std::string path;
  /// 0 for a whole file.
  u64 line = 0;

  Origin() = default;
  Origin(const Index& index, u64 record) : path(index.name(record)) {
    const std::size_t colon = path.rfind(':');
    if (colon == std::string::npos || !detail::is_line_record(index, record)) return;
    std::from_chars(&path[colon + 1], &path[path.size()], line);
    if (line != 0) path.resize(colon);
  }

  /// Whether it is a later line of the same file.
  [[nodiscard]] bool follows(const Origin& other) const {
    return other.line != 0 && line > other.line && path == other.path;
  }
};

/// Cuts the text of passages into lines for a filter.
class LineCutter final : public detail::PassageSink {
 public:
  LineCutter(const Index& index, detail::LineFilter& filter) : index_(index), filter_(filter) {}

  void begin(u64 record, u64 newlines) override {
    const bool is_next_record = record == std::exchange(record_, record) + 1;
    const Origin last = std::exchange(origin_, Origin(index_, record));
    const bool goes_on = is_next_record && origin_.follows(last);
    if (!goes_on) filter_.restart(origin_.path);
    // Blank lines made no record, but they are context all the same.
    filter_.take_blanks(record, goes_on ? last.line + 1 : 1, origin_.line);
    number_ = origin_.line != 0 ? origin_.line : newlines + 1;
  }

  void append(std::string_view bytes) override {
    for (std::size_t size = 0; (size = bytes.find('\n')) != std::string_view::npos;
         bytes.remove_prefix(size + 1)) {
      end_line(line_.empty() ? bytes.substr(0, size) : line_.append(bytes, 0, size));
    }
    line_ += bytes;
  }

  /// A line that a passage cuts short holds no hit and is no context, so the filter drops it.
  void end() override {
    if (!line_.empty() || (origin_.line != 0 && index_.length(record_) == 0)) end_line(line_);
  }

 private:
  void end_line(std::string_view text) {
    filter_.take(record_, number_, text);
    if (origin_.line == 0) ++number_;
    line_.clear();
  }

  const Index& index_;
  detail::LineFilter& filter_;
  Origin origin_;
  u64 record_ = 0;
  u64 number_ = 0;
  std::string line_;
};

}  // namespace

u64 grep(const Index& index, Index::Patterns patterns, const GrepOptions& options,
         const std::function<void(const GrepLine&)>& handler) {
  const std::vector<std::string_view> cut = line_patterns(index, patterns);
  detail::LineFilter filter(cut, options, handler);
  LineCutter cutter(index, filter);
  detail::read_passages(index, detail::find_passages(index, cut, options), options, cutter);
  return filter.match_count();
}

u64 grep_counts(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                const std::function<void(std::string_view path, u64 lines)>& handler) {
  Origin file;
  u64 lines = 0;
  u64 next_record = 0;
  const auto move_up_to = [&](u64 end) {
    for (; next_record < end; ++next_record) {
      Origin origin(index, next_record);
      if (next_record > 0 && !origin.follows(file)) handler(file.path, std::exchange(lines, 0));
      file = std::move(origin);
    }
  };
  const u64 total = grep(index, patterns, {.ignore_case = options.ignore_case, .threads = options.threads},
                         [&](const GrepLine& line) {
                           move_up_to(line.record + 1);
                           ++lines;
                         });
  move_up_to(index.record_count());
  if (next_record > 0) handler(file.path, lines);
  return total;
}

u64 grep_files(const Index& index, Index::Patterns patterns, const GrepOptions& options,
               const std::function<void(std::string_view path)>& handler) {
  const std::vector<std::string_view> cut = line_patterns(index, patterns);
  std::vector<bool> has_match(index.record_count());
  if (std::ranges::any_of(cut, &std::string_view::empty)) {
    for (u64 record = 0; record < has_match.size(); ++record) {
      has_match[record] = index.length(record) > 0 || detail::is_line_record(index, record);
    }
  } else {
    index.count_by_record(cut, {.ignore_case = options.ignore_case, .threads = options.threads},
                          [&](std::span<const RecordCount> counts) {
                            for (const RecordCount& count : counts) has_match[count.record] = true;
                          });
  }
  u64 files = 0;
  Origin last;
  for (u64 record = 0; record < has_match.size(); ++record) {
    if (!has_match[record]) continue;
    Origin origin(index, record);
    if (!origin.follows(last)) {
      handler(origin.path);
      ++files;
    }
    last = std::move(origin);
  }
  return files;
}

bool grep_any(const Index& index, Index::Patterns patterns, const GrepOptions& options) {
  const std::vector<std::string_view> cut = line_patterns(index, patterns);
  if (std::ranges::any_of(cut, &std::string_view::empty)) {
    return grep_files(index, cut, options, [](std::string_view) {}) > 0;
  }
  const std::vector<u64> counts =
      index.count_many(cut, {.ignore_case = options.ignore_case, .threads = options.threads});
  return std::ranges::any_of(counts, [](u64 count) { return count > 0; });
}

}  // namespace psidx
