#pragma once

#include <optional>

#include "index/shard/shard.hpp"
#include "index/sources/source_table_builder.hpp"
#include "io/formats/letter_census.hpp"
#include "io/records/alphabet_watch.hpp"
#include "io/records/record_reader.hpp"

namespace psidx::detail {

/// Receives the strings that a Csa is to be made of.
class TextSink {
 public:
  virtual ~TextSink() = default;
  virtual void append(std::string_view bytes) = 0;
  virtual void end_string() = 0;
};

/// Makes all of a Shard but its Csa from a stream of records, whose bytes it folds and passes on.
///
///     ShardBuilder builder(text, alphabet, on_notice);
///     builder.add_shard(old, "old.psidx");                   // Only to add or merge.
///     builder.settle(read_records(files, options, builder, on_notice, builder.begin_reading(options)));
///     if (builder.must_fold_uracil()) /* turn each U that `text` got into T */;
///     Shard shard = std::move(builder).finish(csa);
///
/// Memory: the compressed names and headers, up to 11 bytes a record, and 2 for each change of case.
class ShardBuilder final : public RecordSink {
 public:
  /// `alphabet` says what sequences are to be taken for, whatever their letters.
  ShardBuilder(TextSink& text, std::optional<Content> alphabet, NoticeHandler on_notice);

  /// Goes on with the records of a finished index, as if they were read again. Their bytes do not go to the
  /// sink. Throws InputError, with `name`, for content unlike that of an earlier shard.
  void add_shard(const Shard& shard, std::string_view name);
  /// The same, for these ranges of its records alone, which ascend and are not empty.
  void add_shard(const Shard& shard, std::string_view name, std::span<const Range> kept);

  /// To be called after the shards, and before files are read with `options`. The index remembers how it was
  /// first read: as the first shard was, or else by these options.
  ReadingContext begin_reading(const InputOptions& options);

  /// For `update`, after the shards: the index is to be as if it had first been read by this recipe.
  void set_recipe(std::optional<Recipe> recipe) { recipe_ = std::move(recipe); }
  /// For shards of which no record stays: the new records decide between DNA and protein.
  void release_content() { is_content_binding_ = false; }
  /// It is told of each record here, and by the caller of each source.
  SourceTableBuilder& sources() { return sources_; }

  void begin_record(const RecordHead& head) override;
  void append(std::string_view bytes) override;
  void end_record() override;

  /// Ends the input, and warns of repeated names. `sequences` is what `read_records` returned, and matters
  /// only if there is no record at all. Throws InputError if the new records are unlike the shards, or
  /// are neither all DNA nor all protein.
  Content settle(bool sequences);

  /// Only the whole input tells DNA from protein, so the sink gets sequences in capitals but with their U.
  /// Once settled: whether it got any, and they are DNA, which is indexed with T for U.
  [[nodiscard]] bool must_fold_uracil() const;

  [[nodiscard]] u64 record_count() const { return names_.size(); }
  /// Positions so far, terminators included.
  [[nodiscard]] u64 size() const { return position_; }

  /// The memory that it holds.
  [[nodiscard]] u64 bytes() const {
    return names_.bytes() + headers_.bytes() + lower_case_.bytes() + uracil_.bytes() + line_records_.bytes() +
           line_counts_.bytes() + sources_.bytes() + kept_.bytes();
  }

  /// `csa` holds the strings of the shards and of the sink, in the order in which they were given.
  Shard finish(Csa csa) &&;

 private:
  void copy_records(const Shard& shard, std::span<const Range> kept);
  void advance(u64 positions);
  void append_sequence(std::string_view bytes);
  [[nodiscard]] Content content_of_new_records(bool sequences);

  TextSink* text_;
  std::optional<Content> alphabet_;
  NoticeHandler on_notice_;

  std::optional<Content> content_;
  /// The shard that `content_` is known from, and whether it has a record to vouch for it.
  std::string content_source_;
  bool is_content_binding_ = false;
  /// Whether the new records are sequences, once there is one.
  std::optional<bool> sequences_;
  LetterCensus census_;
  AlphabetWatch alphabets_;
  std::optional<Recipe> recipe_;

  u64 position_ = 0;
  u64 record_start_ = 0;
  std::string folded_;
  Names::Builder names_;
  Headers::Builder headers_;
  IntervalMask::Builder lower_case_;
  IntervalMask::Builder uracil_;
  IntervalMask::Builder line_records_;
  LineCounts::Builder line_counts_;
  SourceTableBuilder sources_;
  KeptFields::Builder kept_;
};

/// "DNA", "protein" or "text", for a message.
std::string describe(Content content);

}  // namespace psidx::detail
