#include "queries/grep/line_search.hpp"

#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "index/shard/unpacker.hpp"
#include "io/stream/byte_marks.hpp"
#include "queries/grep/passage_reader.hpp"

namespace psidx::detail {
namespace {

/// Whether `text` is a whole file that has a CR and no LF. The index counts no such line ends, so the file is
/// read as one line, and divided here.
bool is_divided_by_returns(const LinePattern& pattern, const PlacedRecord& record, std::string_view text) {
  return text.size() == record.positions.size() && !record.is_line && !pattern.expression.has_return &&
         text.find('\n') == std::string_view::npos && text.find('\r') != std::string_view::npos;
}

/// A piece of text, cut at its first and last newline.
struct SearchedPiece {
  const TextPiece* piece = nullptr;
  /// The end of a line that began before the piece, if the piece does not start its record.
  std::optional<std::string_view> head = {};
  /// Whether that line ends here.
  bool ends_head = false;
  /// The whole lines, if there are any, with a newline between each two.
  std::optional<std::string_view> lines = {};
  /// The start of a line that goes on after the piece.
  std::string_view tail = {};
  /// Which of the job's matching lines are its own.
  Range matches = {};
  /// It is a whole file whose lines end in CR, and has not been searched.
  bool has_only_returns = false;

  explicit SearchedPiece(const TextPiece& whole) : piece(&whole) {
    std::string_view rest = whole.text;
    const bool ends_record = whole.offsets.end == whole.record->positions.size();
    if (whole.offsets.begin > 0) {
      head = rest.substr(0, rest.find('\n'));
      ends_head = ends_record || head->size() < rest.size();
      rest.remove_prefix(std::min(head->size() + 1, rest.size()));
    }
    if (!ends_record) {
      tail = rest.substr(rest.rfind('\n') + 1);
      rest.remove_suffix(tail.size());
    }
    const bool is_empty_line = whole.record->is_line && whole.record->positions.empty();
    if (!rest.empty() || is_empty_line) lines = rest.substr(0, rest.size() - (rest.ends_with('\n') ? 1 : 0));
  }
};

/// One thread's share of a search.
struct GrepJob {
  PassageReader reader;
  PsiUnpacker::Lease table;
  std::optional<LineMatcher> matcher;
  std::vector<SearchedPiece> pieces;
  std::vector<std::string_view> matches;
  /// For each, the newlines that its record has before it.
  std::vector<u64> newlines;

  void run(const LinePattern& pattern, const GrepOptions& options, LineNeed need) {
    if (!matcher) matcher.emplace(pattern);
    pieces.clear();
    matches.clear();
    newlines.clear();
    const bool has_context = options.before > 0 || options.after > 0;
    for (const TextPiece& piece : reader.read(options, need)) {
      SearchedPiece searched(piece);
      searched.has_only_returns = is_divided_by_returns(pattern, *piece.record, piece.text);
      if (searched.has_only_returns) {
        pieces.push_back(searched);
        continue;
      }
      const u64 first = matches.size();
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): it was made above.
      if (searched.lines) matcher->find_lines(*searched.lines, options.max_count, matches);
      searched.matches = {first, matches.size()};
      if (need == LineNeed::text_and_number) count_up_to_matches(piece);
      newlines.resize(matches.size());
      const bool is_whole_record = piece.offsets.size() == piece.record->positions.size();
      if (has_context || !searched.matches.empty() || !is_whole_record) pieces.push_back(searched);
    }
  }

  void count_up_to_matches(const TextPiece& piece) {
    const char* counted = piece.text.data();
    u64 count = piece.newlines;
    for (const std::string_view line : std::span(matches).subspan(newlines.size())) {
      count += count_newlines({counted, line.data()});
      counted = line.data() + line.size();
      newlines.push_back(count);
    }
  }
};

/// Puts the jobs' pieces together again for a filter, and tests the lines that lie across two of them.
class PieceJoiner {
 public:
  PieceJoiner(const Collection& collection, const LinePattern& pattern, const GrepOptions& options,
              const LineFilter::Handler& handler, FileChoice& files)
      : collection_(collection),
        pattern_(pattern),
        files_(files),
        matcher_(pattern),
        filter_(matcher_, options, handler) {}

  [[nodiscard]] u64 match_count() const { return filter_.match_count(); }

  void take(const GrepJob& job) {
    for (const SearchedPiece& searched : job.pieces) {
      const TextPiece& piece = *searched.piece;
      move_to(piece);
      if (searched.head && has_line_start_) line_ += *searched.head;
      if (searched.ends_head && has_line_start_) take_joined_line(piece, searched.head.value_or("").size());
      if (searched.has_only_returns) {
        take_lines_between_returns(piece.text);
      } else if (searched.lines) {
        take_lines(job, searched);
      }
      if (!searched.head || searched.ends_head) {
        line_ = searched.tail;
        has_line_start_ = true;
      }
      if (filter_.is_file_finished()) files_.finish(piece.record->number);
    }
  }

 private:
  void move_to(const TextPiece& piece) {
    const u64 record = piece.record->number;
    const bool adjoins = record == record_ && piece.offsets.begin == end_;
    end_ = piece.offsets.end;
    if (adjoins) return;
    has_line_start_ = false;
    if (record == record_) return filter_.skip();

    const bool is_next_record = record == std::exchange(record_, record) + 1;
    const Origin last = std::exchange(origin_, Origin(collection_, record));
    const bool is_same_file = origin_.follows(last);
    if (!is_same_file) filter_.begin_file(origin_.path);
    if (!is_next_record) filter_.skip();
    // Blank lines made no record, but they are context all the same.
    filter_.take_blanks(record, is_same_file && is_next_record ? last.line + 1 : 1, origin_.line);
  }

  [[nodiscard]] LineFilter::Place place_at(u64 newlines, u64 offset) const {
    return {record_, origin_.line != 0 ? origin_.line : newlines + 1, origin_.line == 0, offset};
  }

  void take_line(LineFilter::Place place, std::string_view line) {
    matcher_.wants(line) ? filter_.take_match(place, line) : filter_.take_others(place, line);
  }

  void take_joined_line(const TextPiece& piece, u64 head_size) {
    if (is_divided_by_returns(pattern_, *piece.record, line_)) return take_lines_between_returns(line_);
    take_line(place_at(piece.newlines, piece.offsets.begin + head_size - line_.size()), line_);
  }

  void take_lines_between_returns(std::string_view file) {
    PollCounter polling;
    for (u64 returns = 0, offset = 0; offset < file.size() && !filter_.is_file_finished(); ++returns) {
      const std::string_view line = file.substr(offset, file.find('\r', offset) - offset);
      take_line(place_at(returns, offset), line);
      offset += line.size() + 1;
      polling.step();
    }
  }

  void take_lines(const GrepJob& job, const SearchedPiece& searched) {
    const TextPiece& piece = *searched.piece;
    const std::string_view lines = searched.lines.value_or("");
    const u64 start = piece.offsets.begin + (lines.data() - piece.text.data());
    u64 newlines = piece.newlines + (searched.head ? 1 : 0);
    u64 next = 0;
    for (u64 i = searched.matches.begin; i < searched.matches.end; ++i) {
      const std::string_view line = job.matches[i];
      const auto begin = static_cast<u64>(line.data() - lines.data());
      if (begin > next) {
        filter_.take_others(place_at(newlines, start + next), lines.substr(next, begin - 1 - next));
      }
      filter_.take_match(place_at(job.newlines[i], start + begin), line);
      newlines = job.newlines[i] + 1;
      next = begin + line.size() + 1;
    }
    if (next <= lines.size()) filter_.take_others(place_at(newlines, start + next), lines.substr(next));
  }

  const Collection& collection_;
  const LinePattern& pattern_;
  FileChoice& files_;
  LineMatcher matcher_;
  LineFilter filter_;

  // Where the last piece ended.
  u64 record_ = ~u64{0};
  u64 end_ = 0;
  Origin origin_;
  /// The line that it cut short, if that was seen from its start. Else that line is of no interest.
  std::string line_;
  bool has_line_start_ = false;
};

}  // namespace

u64 search_lines(const Collection& collection, const LinePattern& pattern, const GrepOptions& options,
                 LineNeed need, u64 enough, const LineFilter::Handler& handler) {
  FileChoice files(collection, options);
  PassageFinder finder(collection, pattern, options, need, files);
  PieceJoiner joiner(collection, pattern, options, handler, files);
  std::atomic<bool> has_enough = false;
  // Nothing is foreseen before the first lines are out, since a reader such as `head` may want no more. Work
  // that may end early counts only as it is done.
  const bool goes_to_the_end = enough == ~u64{0} && options.max_count == ~u64{0} && files.admits_all();
  std::atomic<bool> is_under_way = false;
  PsiUnpacker unpacker(collection, options.threads);
  std::optional<u64> foreseen;
  const auto table_for = [&](const PassageReader& reader) {
    const u64 member = collection.place_of(reader.first_record().number).member;
    unpacker.expect(member, reader.window_count(), reader.least_symbols());
    if (goes_to_the_end && is_under_way && std::exchange(foreseen, member) != member)
      unpacker.expect(member, 0, finder.symbols_to_read(member));
    return unpacker.move_on_to(member);
  };
  Passage passage;
  bool has_passage = finder.next(passage);
  run_in_order<GrepJob>(
      options.threads,
      [&](GrepJob& job) {
        job.reader.clear();
        if (has_enough) return false;
        if (has_passage && !files.wants(passage.record.number)) has_passage = finder.next(passage);
        while (has_passage && job.reader.has_room_for(passage) && job.reader.take(passage)) {
          has_passage = finder.next(passage);
        }
        job.table = job.reader.empty() ? nullptr : table_for(job.reader);
        return !job.reader.empty();
      },
      [&](GrepJob& job) { job.run(pattern, options, need); },
      [&](const GrepJob& job) {
        joiner.take(job);
        is_under_way = true;
        if (joiner.match_count() >= enough) has_enough = true;
      });
  return joiner.match_count();
}

}  // namespace psidx::detail
