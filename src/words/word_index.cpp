#include "psidx/words/word_index.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <ranges>

#include "base/format_message.hpp"
#include "base/parallel.hpp"
#include "base/progress_meter.hpp"
#include "base/progress_polling.hpp"
#include "psidx/error.hpp"
#include "store/output_file.hpp"
#include "store/user_files.hpp"
#include "words/conjunction.hpp"
#include "words/decoded_ranges.hpp"
#include "words/overlap.hpp"
#include "words/phrase_search.hpp"

namespace psidx {

using detail::DecodedRanges;
using detail::PhraseSearch;
using detail::Range;
using detail::u32;
using detail::u64;
using detail::WordText;

namespace {

/// How many tokens a thread decodes at a time.
constexpr u64 tokens_per_job = u64{1} << 16;

/// Passes text on, and refuses sequences.
class TextOnly final : public detail::RecordSink {
 public:
  TextOnly(std::string_view path, WordText::Builder& sink, detail::ProgressMeter& progress)
      : path_(path), sink_(&sink), progress_(&progress) {}

  void begin_record(const detail::RecordHead& head) override {
    if (detail::holds_sequences(head.format)) {
      throw InputError(
          detail::message("{}: holds sequences, which have no words; use 'psidx build', or give {}", path_,
                          detail::option("format", "text")));
    }
    sink_->begin_record(head);
  }
  void append(std::string_view bytes) override {
    sink_->append(bytes);
    progress_->advance(bytes.size());
  }
  void end_record() override { sink_->end_record(); }
  void begin_source(const detail::InputFile& file, InputFormat format) override {
    sink_->sources().begin_source(file, format);
  }
  void end_source(detail::Digest digest) override { sink_->sources().end_source(digest); }

 private:
  std::string_view path_;
  WordText::Builder* sink_;
  detail::ProgressMeter* progress_;
};

detail::StoredFile open_words(const std::filesystem::path& path, const OpenOptions& options) {
  detail::StoredFile file = detail::open_file(path, detail::FileKind::words);
  if (options.verify) file.verify();
  return file;
}

}  // namespace

struct WordIndex::Impl {
  Impl(const std::filesystem::path& path, const OpenOptions& options)
      : file(open_words(path, options)),
        text(file.read<WordText>(detail::FileKind::words)),
        phrases(text, file.name()) {}

  void check_record(u64 record) const {
    if (record >= text.record_count()) {
      throw ArgumentError(
          fmt::format("{}: there is no record {} among its {}", file.name(), record, text.record_count()));
    }
  }

  /// The positions from a word to the end of its record.
  Range words_from(WordPosition position) const {
    check_record(position.record);
    const Range words = text.record(position.record).words;
    if (position.word >= words.size()) {
      throw ArgumentError(fmt::format("{}: there is no word {} among the {} of record {}", file.name(),
                                      position.word, words.size(), position.record));
    }
    return {words.begin + position.word, words.end};
  }

  detail::Spellings spellings_of(std::string_view word, bool normalize) const {
    detail::SoughtPhrase words = phrases.read(word, normalize);
    if (words.size() > 1) throw ArgumentError(fmt::format("'{}' is {} words, not one", word, words.size()));
    return std::move(words.front());
  }

  /// How many occurrences of the word lie before a position.
  u64 rank(const detail::Spellings& runs, u64 position) const {
    u64 count = 0;
    for (const u32 run : runs) count += place_in(run, position) - text.words().lists().run(run).begin;
    return count;
  }

  /// The place in a run of its first occurrence from that position on.
  u64 place_in(u32 run, u64 position) const {
    const Range places = text.words().lists().run(run);
    if (position == 0) return places.begin;
    text.words().lists().lower_bound(run, {&position, 1});
    return std::clamp(position, places.begin, places.end);
  }

  /// Up to `count` occurrences, from that position on, once `skipped` of each spelling are passed over.
  std::vector<WordPosition> occurrences(const detail::Spellings& runs, u64 from, u64 skipped,
                                        u64 count) const {
    const detail::MergeTree& lists = text.words().lists();
    std::vector<u64> positions;
    for (const u32 run : runs) {
      Range places{place_in(run, from), lists.run(run).end};
      places.begin += std::min(skipped, places.size());
      const u64 first = positions.size();
      positions.resize(first + std::min(count, places.size()));
      const auto added = std::span(positions).subspan(first);
      std::iota(added.begin(), added.end(), places.begin);
      lists.apply_in_run(run, added);
    }
    if (runs.size() > 1) std::ranges::sort(positions);
    positions.resize(std::min(count, positions.size()));
    std::vector<WordPosition> found;
    for (const auto& [number, words] : text.records_at(positions))
      found.push_back({number, positions[found.size()] - words.begin});
    return found;
  }

  detail::StoredFile file;
  WordText text;
  detail::PhraseReader phrases;
};

WordIndex WordIndex::build(std::span<const std::string> inputs, const std::filesystem::path& output,
                           const WordBuildOptions& options) {
  if (inputs.empty()) throw ArgumentError("a word index needs at least one input");
  if (detail::holds_sequences(options.input.format)) {
    throw ArgumentError("sequences have no words; a word index takes text, bytes, lines, jsonl, csv and tsv");
  }
  const std::vector<detail::InputFile> files = detail::list_inputs(inputs, options.input, options.on_notice);
  std::vector<std::filesystem::path> paths;
  paths.reserve(files.size());
  for (const detail::InputFile& file : files) paths.emplace_back(file.path);
  const detail::OutputFile stored(output, detail::FileKind::words, paths,
                                  {options.force, options.on_notice, options.on_progress});

  WordText::Builder builder;
  builder.sources().begin_reading(inputs, detail::ReadingRules(options.input, {}).recipe);
  detail::ProgressMeter progress(options.on_progress);
  const detail::ProgressScope polls(&progress);
  TextOnly sink(files.size() == 1 ? std::string_view(files.front().path) : "the input", builder, progress);
  progress.begin("reading", 0);
  detail::read_records(files, options.input, sink, options.on_notice,
                       {.sequences = false, .tmp = output.has_parent_path() ? output.parent_path() : "."});
  const WordText text = std::move(builder).finish(options.on_notice);
  // Each record ends in a mark.
  if (text.size() == text.record_count()) stored.refuse_to_empty();
  progress.begin("writing", 0);
  stored.write(detail::FieldList(text));
  return open(output, {.verify = false});
}

WordIndex WordIndex::open(const std::filesystem::path& path, const OpenOptions& options) {
  return WordIndex(std::make_shared<Impl>(path, options));
}

WordIndex WordIndex::normalizing(bool normalize) const {
  WordIndex copy = *this;
  copy.normalizes_ = normalize;
  return copy;
}

WordIndexInfo WordIndex::info() const {
  const WordText& text = impl_->text;
  return {.records = text.record_count(),
          .words = text.size() - text.record_count(),
          .distinct_words = std::max<u64>(text.words().dictionary().size(), 1) - 1,
          .text_bytes = text.text_bytes(),
          .tokenizer = static_cast<u64>(text.tokenizer().rules()),
          .unicode_version = text.tokenizer().unicode_version()};
}

void WordIndex::verify() const { impl_->file.verify(); }

u64 WordIndex::record_count() const { return impl_->text.record_count(); }

std::string WordIndex::name(u64 record) const {
  impl_->check_record(record);
  return impl_->text.names().name(record);
}

std::optional<u64> WordIndex::find_record(std::string_view name) const {
  return impl_->text.names().find(name);
}

u64 WordIndex::word_count(u64 record) const {
  impl_->check_record(record);
  return impl_->text.record(record).words.size();
}

bool WordIndex::is_line(u64 record) const {
  impl_->check_record(record);
  return impl_->text.is_line(record);
}

Sources WordIndex::sources() const {
  const auto list = std::make_shared<detail::SourceList>(impl_->file.name());
  impl_->text.list_sources(*list);
  // Each record ends in a token that is no word.
  return {list, [impl = impl_](u64 record) {
            const WordText& text = impl->text;
            return (record == text.record_count() ? text.size() : text.record(record).words.begin) - record;
          }};
}

std::vector<std::string> WordIndex::kept_fields() const {
  return detail::kept_names(std::array{impl_->text.kept()});
}

std::vector<std::string> WordIndex::kept_values(std::string_view field, std::span<const u64> records) const {
  if (!records.empty()) impl_->check_record(std::ranges::max(records));
  return detail::read_kept(std::array{impl_->text.kept()}, field, records, impl_->file.name());
}

u64 WordIndex::count(std::string_view phrase) const {
  return PhraseSearch(impl_->text.words(), impl_->phrases.read(phrase, normalizes_)).count();
}

std::vector<u64> WordIndex::count_many(Phrases phrases, unsigned threads) const {
  // Read in order, so that the error does not depend on the threads.
  std::vector<detail::SoughtPhrase> read;
  read.reserve(phrases.size());
  for (const std::string_view phrase : phrases) read.push_back(impl_->phrases.read(phrase, normalizes_));
  std::vector<u64> counts(phrases.size());
  detail::for_each_task(phrases.size(), threads,
                        [&](u64 i) { counts[i] = PhraseSearch(impl_->text.words(), read[i]).count(); });
  return counts;
}

std::vector<PhraseHit> WordIndex::locate(std::string_view phrase, const PhraseOptions& options) const {
  std::vector<PhraseHit> hits;
  locate(phrase, options,
         [&](std::span<const PhraseHit> batch) { hits.insert(hits.end(), batch.begin(), batch.end()); });
  return hits;
}

bool WordIndex::locate(std::string_view phrase, const PhraseOptions& options,
                       const HitHandler& handler) const {
  const WordText& text = impl_->text;
  const detail::SoughtPhrase words = impl_->phrases.read(phrase, normalizes_);
  const u64 tokens_per_hit = WordText::offset_step + words.size() +
                             std::min(options.words_before, tokens_per_job) +
                             std::min(options.words_after, tokens_per_job);
  const u64 hits_per_job = detail::ceil_div(tokens_per_job, tokens_per_hit);

  PhraseSearch search(text.words(), words);
  std::vector<u64> starts;
  std::span<const u64> waiting;
  const auto has_more = [&] {
    if (waiting.empty() && search.next(starts)) waiting = starts;
    return !waiting.empty();
  };

  struct Job {
    std::vector<u64> positions;
    std::vector<PhraseHit> hits;
    DecodedRanges decoded;
  };
  u64 allowed = options.max_hits;
  detail::run_in_order<Job>(
      options.threads,
      [&](Job& job) {
        job.positions.clear();
        for (; allowed > 0 && job.positions.size() < hits_per_job && has_more(); --allowed) {
          job.positions.push_back(waiting.front());
          waiting = waiting.subspan(1);
        }
        return !job.positions.empty();
      },
      [&](Job& job) { job.hits = describe_hits(text, job.positions, words.size(), options, job.decoded); },
      [&](const Job& job) { handler(job.hits); });
  return has_more();
}

std::vector<u64> WordIndex::records_with(Phrases all, Phrases any, Phrases none) const {
  if (all.empty() && any.empty() && none.empty()) throw ArgumentError("give at least one word to find");
  const auto read = [&](Phrases terms) {
    std::vector<detail::SoughtPhrase> phrases;
    for (const std::string_view term : terms) {
      detail::refuse_operators(term);
      phrases.push_back(impl_->phrases.read(term, normalizes_));
    }
    return phrases;
  };
  return find_records(impl_->text, {read(all), read(any), read(none)});
}

std::vector<Overlap> WordIndex::overlap(Phrases items, const OverlapOptions& options) const {
  if (options.words == 0) throw ArgumentError(detail::option("words") + " must be 1 or more");
  std::vector<detail::SoughtPhrase> read;
  read.reserve(items.size());
  for (const std::string_view item : items) {
    read.push_back(impl_->phrases.read_passage(item, normalizes_));
    detail::poll_progress();
  }
  return find_overlaps(impl_->text, read, options);
}

WordPosition WordIndex::occurrence(std::string_view word, u64 rank) const {
  const std::vector<WordPosition> found = occurrences(word, rank, 1);
  if (found.empty()) {
    throw ArgumentError(fmt::format("{}: there is no occurrence {} among the {} of '{}'", impl_->file.name(),
                                    rank, count(word), word));
  }
  return found.front();
}

std::vector<WordPosition> WordIndex::occurrences(std::string_view word, u64 first, u64 count) const {
  const detail::Spellings runs = impl_->spellings_of(word, normalizes_);
  if (runs.size() < 2) return impl_->occurrences(runs, 0, first, count);
  // The spellings interleave, so bisect for the position that has `first` of them before it.
  const auto positions = std::views::iota(u64{0}, impl_->text.size());
  const auto from = std::ranges::partition_point(
      positions, [&](u64 position) { return impl_->rank(runs, position) < first; });
  return from == positions.end() ? std::vector<WordPosition>() : impl_->occurrences(runs, *from, 0, count);
}

std::optional<WordPosition> WordIndex::next_occurrence(std::string_view word, WordPosition position) const {
  const u64 from = impl_->words_from(position).begin + 1;
  const std::vector<WordPosition> found =
      impl_->occurrences(impl_->spellings_of(word, normalizes_), from, 0, 1);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::string WordIndex::passage(WordPosition first, u64 count) const {
  Range words = impl_->words_from(first);
  if (count == 0) return {};
  words.end = words.begin + std::min(count, words.size());
  DecodedRanges decoded;
  decoded.read(impl_->text, {&words, 1});
  return std::string(decoded.text(decoded.word_start(0), decoded.word_end(words.size() - 1)));
}

std::string WordIndex::extract(u64 record) const {
  std::string text;
  extract_many(record, 1, [&](u64, std::string_view piece, bool) { text += piece; });
  return text;
}

void WordIndex::extract_many(u64 first, u64 count, const PieceHandler& handler, unsigned threads) const {
  if (count == 0) return;
  const WordText& text = impl_->text;
  const u64 last = first + std::min(count - 1, detail::max_size);
  impl_->check_record(first);
  impl_->check_record(last);

  struct Job {
    Range tokens;
    DecodedRanges decoded;
  };
  Range unread{text.record(first).words.begin, text.record(last).words.end + 1};
  u64 record = first;
  detail::run_in_order<Job>(
      threads,
      [&](Job& job) {
        job.tokens = {unread.begin, std::min(unread.begin + tokens_per_job, unread.end)};
        unread.begin = job.tokens.end;
        return job.tokens.begin < job.tokens.end;
      },
      [&](Job& job) { job.decoded.read(text, {&job.tokens, 1}); },
      [&](const Job& job) {
        const DecodedRanges& decoded = job.decoded;
        for (u64 token = 0, start = 0; token < decoded.size() && record <= last; ++token) {
          const bool is_last = decoded.closes_record(token);
          if (!is_last && token + 1 < decoded.size()) continue;
          handler(record, decoded.text(start, decoded.word_end(token)), is_last);
          start = decoded.word_end(token);
          record += u64{is_last};
        }
      });
}

}  // namespace psidx
