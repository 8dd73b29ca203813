#include "psidx/search/grep.hpp"

#include "grep/line_search.hpp"
#include "index/handle.hpp"
#include "input/characters.hpp"

namespace psidx {
namespace {

using detail::LineNeed;
using detail::Origin;
using detail::u64;

constexpr u64 all_lines = ~u64{0};

bool looks_like_expression(std::string_view pattern) {
  return pattern.starts_with('^') || pattern.ends_with('$') ||
         pattern.find_first_of("*+?|[{\\") != std::string_view::npos;
}

/// What the four forms of grep share.
class GrepSearch {
 public:
  GrepSearch(const Index& index, Index::Patterns patterns, GrepOptions options)
      : index_(index),
        collection_(detail::with_whole_files(detail::Handle::collection(index))),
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
    if (!patterns_.empty()) pattern_.emplace(collection_, patterns_, options_);
    if (options_.max_count == 0) pattern_.reset();
  }

  [[nodiscard]] detail::Range records() const { return collection_.searched_records(); }

  u64 report_lines(LineNeed need, u64 enough, const detail::LineFilter::Handler& handler) const {
    return pattern_ ? search_lines(collection_, *pattern_, options_, need, enough, handler) : 0;
  }

  /// `max_count` is 1 at most.
  u64 report_files(u64 enough, const std::function<void(std::string_view)>& handler) const {
    if (pattern_ && pattern_->literals.are_matches) {
      detail::FileChoice files(collection_, options_.globs);
      detail::PassageFinder finder(collection_, pattern_->literals, options_, LineNeed::nothing, files);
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
    if (pattern_ && pattern_->literals.are_matches && options_.globs.empty() && !collection_.is_part())
      return pattern_->literals.hits > 0;
    return report_files(1, [](std::string_view) {}) > 0;
  }

  /// Passes a result on, and says what may lie behind a zero. That of a part means nothing.
  u64 explained(u64 count) const {
    if (count == 0 && !collection_.is_part()) explain_zero(index_);
    return count;
  }

  void explain_zero(const Index& whole) const;

 private:
  [[nodiscard]] bool has_admitted_file(const Index& whole) const {
    detail::FileChoice files(detail::Handle::collection(whole), options_.globs);
    for (u64 record = 0; record < collection_.record_count(); ++record) {
      if (files.wants(record)) return true;
    }
    return false;
  }

  const Index& index_;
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

void GrepSearch::explain_zero(const Index& whole) const {
  if (!pattern_ || !options_.on_notice) return;
  if (!options_.globs.empty() && !has_admitted_file(whole)) {
    options_.on_notice(Severity::note,
                       "--include and --exclude leave no file to search; 'records' lists them");
    return;
  }
  const auto suspect = std::ranges::find_if(patterns_, looks_like_expression);
  if (!options_.regex && suspect != patterns_.end()) {
    options_.on_notice(Severity::note, "no line matches the fixed string '" + std::string(*suspect) +
                                           "'; if it is a regular expression, give -E (regex)");
  }
  const auto is_ascii = [](std::string_view pattern) {
    return detail::count_ascii(pattern) == pattern.size();
  };
  if (options_.normalize || std::ranges::all_of(patterns_, is_ascii)) return;
  GrepOptions options = for_counting(options_, 1);
  options.normalize = true;
  options.on_notice = {};
  const GrepSearch other(whole, patterns_, options);
  if (other.pattern_ && other.pattern_->syntax != pattern_->syntax && other.has_match()) {
    options_.on_notice(
        Severity::note,
        "no line matches as typed, but some do in Unicode's other normal form (accents composed "
        "or apart); --normalize matches both");
  }
}

}  // namespace

u64 grep(const Index& index, Index::Patterns patterns, const GrepOptions& options,
         const std::function<void(const GrepLine&)>& handler) {
  const GrepSearch search(index, patterns, options);
  return search.explained(search.report_lines(LineNeed::text_and_number, all_lines, handler));
}

u64 grep_counts(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                const std::function<void(std::string_view path, u64 lines)>& handler) {
  const GrepSearch search(index, patterns, for_counting(options, all_lines));
  if (options.max_count == 0) return 0;
  Origin file;
  u64 lines = 0;
  const detail::Range records = search.records();
  u64 next_record = records.begin;
  const auto end_file = [&] {
    if (next_record > records.begin && detail::globs_admit(options.globs, file.path))
      handler(file.path, std::exchange(lines, 0));
  };
  const auto move_up_to = [&](u64 end) {
    for (; next_record < end; ++next_record) {
      Origin origin(detail::Handle::collection(index), next_record);
      if (!origin.follows(file)) end_file();
      file = std::move(origin);
    }
  };
  const u64 total = search.report_lines(LineNeed::text, all_lines, [&](const GrepLine& line) {
    move_up_to(line.record + 1);
    ++lines;
  });
  move_up_to(records.end);
  end_file();
  return search.explained(total);
}

u64 grep_files(const Index& index, Index::Patterns patterns, const GrepOptions& options,
               const std::function<void(std::string_view path)>& handler) {
  const GrepSearch search(index, patterns, for_counting(options, 1));
  return search.explained(search.report_files(all_lines, handler));
}

bool grep_any(const Index& index, Index::Patterns patterns, const GrepOptions& options) {
  const GrepSearch search(index, patterns, for_counting(options, 1));
  return search.explained(search.has_match() ? 1 : 0) > 0;
}

void explain_no_match(const Index& index, Index::Patterns patterns, const GrepOptions& options) {
  const Index no_shard = index.part(0, 0);
  GrepSearch(no_shard, patterns, options).explain_zero(index);
}

}  // namespace psidx
