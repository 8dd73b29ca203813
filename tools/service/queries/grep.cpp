#include "psidx/search/grep.hpp"

#include <utility>

#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class GrepQuery final : public Query {
 public:
  void declare(Declaration& declare) override {
    declare_matching(declare);
    declare.flag("-o,--only-matching", only_matching_, "Print each match, and not its line");
    declare.flag("-c,--count", counts_, "Print each file's number of matching lines");
    declare.flag("-l,--files-with-matches", lists_matching_, "Print the files that have a matching line");
    declare.flag("-L,--files-without-match", lists_others_, "Print the files that have none")
        .excludes("--files-with-matches");
    declare.flag("any", stops_at_first_, "Give one row if any line matches, and else none");
    context_.declare(declare, "N", "Show N lines on each side of a match; -2 is -C 2",
                     "Show N lines before a match", "Show N lines after a match");
    declare.flag("groups", marks_groups_, "Give a row of line 0 before each run of consecutive lines");
    declare.flag("matches", gives_matches_, "Give the start and end of each match in its line (the default)");
    declare.flag("-b,--byte-offset", gives_offsets_, "Print how many bytes of the file precede each row")
        .keyword("offsets");
    declare.flag("--vimgrep", repeats_lines_, "Print a line for each match, with its column");
    declare_show(declare);
    declare.is_served = true;
    declare.describe(
        "Prints path:line:text, as 'grep -H -n' would for the files that were indexed. A pattern that is "
        "evidently an expression needs -E or -F. The exit status is 0 if a line matches, 1 if none does, and "
        "2 "
        "on an error.");
    declare.example("psidx grep source.psidx spin_lock_irqsave -C 2",
                    "Show each use, and two lines on each side");
    declare.example(R"(psidx grep source.psidx -Eo 'kvm_\w+_ioctl' --include '*.c')",
                    "List what an expression matches in C files");
    declare.example("psidx grep mail.psidx -il 'purchase order'",
                    "List the files that hold a phrase, in any case");
  }

  Columns columns() const override {
    using Type = Column::Type;
    if (stops_at_first_) return {{"match", Type::boolean}};
    if (lists_matching_ || lists_others_) return {{"path", Type::text}};
    if (counts_) return {{"path", Type::text}, {"count"}};
    Columns all{{"path", Type::text}, {"line"}, {"text", Type::text}, {"match", Type::boolean}};
    if (gives_matches_) all.push_back({"matches", Type::spans});
    if (gives_offsets_) all.push_back({"offset"});
    return all;
  }

  /// The total is 0 if no line matches.
  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    Rows rows;
    const std::uint64_t total = find(rows, [&] {
      if (!rows.is_full()) return;
      found(rows);
      rows.clear();
    });
    found(rows);
    return {total};
  }

  Division division() const override { return Division::by_shard; }

  void begin() override {
    if (shows_more() && !stops_at_first_ && (counts_ || lists_matching_ || lists_others_))
      throw ArgumentError(option("show") + " is for lines, and not for rows of whole files; leave it out");
  }

  void validate() const override { check_grep(index(), patterns(), options()); }

  /// Each part of the index has its own row for `any`.
  void present(const Batch& batch, const Rows& rows) override {
    if (!rows.empty() && !(stops_at_first_ && std::exchange(has_given_, true))) give(rows, batch);
  }

 private:
  void declare_matching(Declaration& declare) {
    using Type = Parameter::Type;
    const auto one_of = [](bool& field, bool& other) {
      return [&field, &other](const Value& value) {
        field = std::get<bool>(value);
        other = other && !field;
      };
    };
    const auto include = [this](const Value& glob) { grep_.globs.include(std::get<std::string>(glob)); };
    const auto exclude = [this](const Value& glob) { grep_.globs.exclude(std::get<std::string>(glob)); };
    declare.texts("-e,--pattern", "PATTERN", patterns_, "Match this; may be given many times");
    declare
        .flag("-E,--extended-regexp", grep_.regex,
              "Patterns are regular expressions, as in GNU grep and ripgrep")
        .keyword("regex")
        .opposite("-F,--fixed-strings", "Patterns are fixed strings, even if they look like expressions")
        .excludes("--fixed-strings");
    declare.add(Type::flag, "-i,--ignore-case", "", "Ignore case, in any script",
                one_of(grep_.ignore_case, grep_.smart_case));
    declare.add(Type::flag, "-S,--smart-case", "", "Ignore case unless a pattern has a capital",
                one_of(grep_.smart_case, grep_.ignore_case));
    declare_normalize(declare, grep_.normalize);
    declare.flag("-w,--word-regexp", grep_.whole_words, "Match only whole words").keyword("whole_words");
    declare.flag("-x,--line-regexp", grep_.whole_lines, "Match only whole lines").keyword("whole_lines");
    declare.flag("-v,--invert-match", grep_.invert, "Choose the lines that do not match").keyword("invert");
    declare.number("-m,--max-count", "NUM", grep_.max_count, "Stop each file after NUM matching lines");
    declare.add(Type::texts, "--include", "GLOB", "Search only the files that match; may be repeated",
                include);
    declare.add(Type::texts, "--exclude", "GLOB", "Skip the files and folders that match; may be repeated",
                exclude);
    declare.add(Type::texts, "-g,--glob", "GLOB", "As --include, or with a leading ! as --exclude", include);
    declare.texts("paths", "PATH", grep_.paths, "Search only these files and folders of the index");
  }

  std::vector<std::string_view> patterns() const { return {patterns_.begin(), patterns_.end()}; }

  GrepOptions options() const {
    GrepOptions all = grep_;
    const Flanks flanks = context_.flanks().value_or(Flanks{});
    all.before = flanks.before;
    all.after = flanks.after;
    all.threads = environment().threads;
    all.on_notice = environment().on_notice;
    all.finds_matches = gives_matches_ || only_matching_ || repeats_lines_;
    return all;
  }

  /// Pushes rows, and calls `pushed` after each.
  std::uint64_t find(Rows& rows, const std::function<void()>& pushed) const {
    const auto push = [&](const auto&... cells) {
      rows.push(cells...);
      pushed();
    };
    if (stops_at_first_) {
      if (grep_any(index(), patterns(), options())) push(true, /*record=*/0);
      return rows.size();
    }
    if (lists_matching_) return grep_files(index(), patterns(), options(), push);
    if (lists_others_) return grep_files_without_match(index(), patterns(), options(), push);
    if (counts_) return grep_counts(index(), patterns(), options(), push);

    GrepLine group_mark;
    group_mark.offset = 0;
    std::vector<Span> spans;
    const auto push_part = [&](const GrepLine& line, std::string_view text, Strings matches) {
      rows.push(line.path, line.number, text, line.is_match);
      std::size_t column = 4;
      spans.clear();
      for (const std::string_view match : matches) {
        const auto start = static_cast<std::uint64_t>(match.data() - line.text.data());
        spans.push_back({start, start + match.size()});
      }
      if (gives_matches_) rows[column++].push(spans);
      if (gives_offsets_) rows[column++].push(offset_in_file(line, text));
      if (shows_more()) rows[column].push(line.record);
      pushed();
    };
    return grep(index(), patterns(), options(), [&](const GrepLine& line) {
      if (marks_groups_ && line.starts_group) {
        group_mark.record = line.record;
        push_part(group_mark, {}, {});
      }
      if (!only_matching_ && (!repeats_lines_ || line.matches.empty()))
        return push_part(line, line.text, line.matches);
      for (const std::string_view& match : line.matches) {
        if (!only_matching_ || !match.empty())
          push_part(line, only_matching_ ? match : line.text, {&match, 1});
      }
    });
  }

  /// Of a line, or of a part of it.
  static std::uint64_t offset_in_file(const GrepLine& line, std::string_view text) {
    if (line.offset) return *line.offset + (text.data() - line.text.data());
    throw ArgumentError(
        line.path +
        Message(": it was indexed by lines or rows, whose byte offsets are not kept; leave out ") +
        option("offsets") + ", or build with " + NamedOption{"format", "text"});
  }

  std::vector<std::string> patterns_;
  GrepOptions grep_;
  ContextOptions context_;
  bool only_matching_ = false;
  bool counts_ = false;
  bool lists_matching_ = false;
  bool lists_others_ = false;
  bool stops_at_first_ = false;
  bool marks_groups_ = false;
  bool gives_matches_ = true;
  bool gives_offsets_ = false;
  bool repeats_lines_ = false;

  bool has_given_ = false;
};

const Registration<GrepQuery> grep_query("grep", "Print the lines that hold a string or match an expression");

}  // namespace
}  // namespace psidx::service
