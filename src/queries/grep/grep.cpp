#include "psidx/search/grep.hpp"

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "queries/grep/line_search.hpp"

namespace psidx {
namespace {

using detail::LineNeed;
using detail::Origin;
using detail::u64;

constexpr u64 all_lines = ~u64{0};

/// What the forms of grep share.
class GrepSearch {
 public:
  GrepSearch(const Index& index, Index::Patterns patterns, GrepOptions options)
      : collection_(detail::with_whole_files(detail::Handle::collection(index))),
        options_(std::move(options)) {
    if (index.content() != Content::text) {
      collection_.refuse("grep is for text, and this index holds sequences: use locate");
    }
    for (std::string_view pattern : patterns) {
      for (u64 end = 0; (end = pattern.find('\n')) != std::string_view::npos;
           pattern.remove_prefix(end + 1)) {
        patterns_.push_back(pattern.substr(0, end));
      }
      patterns_.push_back(pattern);
    }
    // With no pattern, no line matches, so the inverse is what an empty pattern finds.
    if (patterns_.empty() && std::exchange(options_.invert, false)) {
      patterns_.emplace_back("");
      options_.whole_words = options_.whole_lines = false;
    }
    if (!patterns_.empty()) pattern_.emplace(collection_, patterns_, options_);
    if (!collection_.is_part()) detail::FileFilter(collection_, options_).check();
    if (options_.max_count == 0) pattern_.reset();
  }

  u64 report_lines(LineNeed need, u64 enough, const detail::LineFilter::Handler& handler) const {
    return pattern_ ? search_lines(collection_, *pattern_, options_, need, enough, handler) : 0;
  }

  /// `max_count` is 1 at most.
  u64 report_files(u64 enough, const std::function<void(std::string_view)>& handler) const {
    if (pattern_ && pattern_->literals.are_matches) {
      detail::FileChoice files(collection_, options_);
      detail::PassageFinder finder(collection_, *pattern_, options_, LineNeed::nothing, files);
      if (!finder.reads_all()) {
        u64 count = 0;
        for (detail::Passage passage; count < enough && finder.next(passage); ++count) {
          handler(Origin(collection_, passage.record.number).path);
          files.finish(passage.record.number);
        }
        return count;
      }
    }
    return report_lines(LineNeed::text, enough, [&](const GrepLine& line) { handler(line.path); });
  }

  /// `max_count` is 1 at most.
  [[nodiscard]] bool has_match() const {
    // A part's shards may hold hits in files that are another part's.
    const bool searches_all = options_.globs.empty() && options_.paths.empty() && !collection_.is_part();
    if (pattern_ && pattern_->literals.are_matches && searches_all) return pattern_->literals.hits > 0;
    return report_files(1, [](std::string_view) {}) > 0;
  }

  u64 report_counts(const std::function<void(std::string_view path, u64 lines)>& handler) const {
    const detail::FileFilter filter(collection_, options_);
    const detail::Range records = collection_.searched_records();
    Origin file;
    u64 lines = 0;
    u64 next_record = records.begin;
    const auto end_file = [&] {
      if (next_record > records.begin && filter.admits(file.path))
        handler(file.path, std::exchange(lines, 0));
    };
    const auto move_up_to = [&](u64 end) {
      for (; next_record < end; ++next_record) {
        Origin origin(collection_, next_record);
        if (!origin.follows(file)) end_file();
        file = std::move(origin);
      }
    };
    const u64 total = report_lines(LineNeed::text, all_lines, [&](const GrepLine& line) {
      move_up_to(line.record + 1);
      ++lines;
    });
    move_up_to(records.end);
    end_file();
    return total;
  }

 private:
  detail::Collection collection_;
  GrepOptions options_;
  std::vector<std::string_view> patterns_;
  /// None if nothing can match.
  std::optional<detail::LinePattern> pattern_;
};

/// The options of a search that shows no line, and counts up to `max_count` of each file.
GrepOptions for_counting(GrepOptions options, u64 max_count) {
  options.before = options.after = 0;
  options.finds_matches = false;
  options.max_count = std::min(options.max_count, max_count);
  return options;
}

}  // namespace

u64 grep(const Index& index, Index::Patterns patterns, const GrepOptions& options,
         const std::function<void(const GrepLine&)>& handler) {
  if (detail::needs_check(index)) return detail::checked_call(index, grep, patterns, options, handler);
  return GrepSearch(index, patterns, options).report_lines(LineNeed::text_and_number, all_lines, handler);
}

u64 grep_counts(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                const std::function<void(std::string_view path, u64 lines)>& handler) {
  if (detail::needs_check(index)) return detail::checked_call(index, grep_counts, patterns, options, handler);
  const GrepSearch search(index, patterns, for_counting(options, all_lines));
  return options.max_count == 0 ? 0 : search.report_counts(handler);
}

u64 grep_files(const Index& index, Index::Patterns patterns, const GrepOptions& options,
               const std::function<void(std::string_view path)>& handler) {
  if (detail::needs_check(index)) return detail::checked_call(index, grep_files, patterns, options, handler);
  return GrepSearch(index, patterns, for_counting(options, 1)).report_files(all_lines, handler);
}

u64 grep_files_without_match(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                             const std::function<void(std::string_view path)>& handler) {
  if (detail::needs_check(index))
    return detail::checked_call(index, grep_files_without_match, patterns, options, handler);
  const GrepSearch search(index, patterns, for_counting(options, 1));
  return search.report_counts([&](std::string_view path, u64 lines) {
    if (lines == 0) handler(path);
  });
}

bool grep_any(const Index& index, Index::Patterns patterns, const GrepOptions& options) {
  if (detail::needs_check(index)) return detail::checked_call(index, grep_any, patterns, options);
  return GrepSearch(index, patterns, for_counting(options, 1)).has_match();
}

void check_grep(const Index& index, Index::Patterns patterns, const GrepOptions& options) {
  const Index no_shard = index.part(0, 0);
  [[maybe_unused]] const GrepSearch search(no_shard, patterns, options);
  detail::FileFilter(detail::Handle::collection(index), options).check();
}

}  // namespace psidx
