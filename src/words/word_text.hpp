#pragma once

#include "index/records/interval_mask.hpp"
#include "index/records/names.hpp"
#include "index/sources/kept_fields.hpp"
#include "index/sources/source_list.hpp"
#include "index/sources/source_table_builder.hpp"
#include "io/records/record_reader.hpp"
#include "words/record_sets.hpp"
#include "words/string_sequence.hpp"
#include "words/tokenizer.hpp"
#include "words/word_record.hpp"

namespace psidx::detail {

/// All that a word index stores: records of text, as one sequence of tokens.
///
/// A token is a folded word and its style. Each record ends in a token whose word is empty, and whose style
/// is what follows the last word. No phrase holds that word, so none crosses a record's end; and its list
/// maps positions to records and back.
class WordText {
 public:
  /// Every so many tokens, a token's offset in its record is stored.
  static constexpr u64 offset_step = 32;

  class Builder final : public RecordSink {
   public:
    void begin_record(const RecordHead& head) override;
    void append(std::string_view bytes) override;
    void end_record() override;
    /// It is told of each record here, and by the caller of each source.
    SourceTableBuilder& sources() { return sources_; }
    WordText finish(const NoticeHandler& on_notice) &&;

   private:
    /// Adds the words of `unsettled_`, and empties it.
    void add_words();
    /// Adds the token of `separator_` and `word`.
    void add_token(std::string_view word);

    Tokenizer tokenizer_;
    bool is_all_ascii_ = true;
    StringSequence::Builder words_;
    StringSequence::Builder styles_;
    std::vector<u64> offsets_;
    Names::Builder names_;
    IntervalMask::Builder lines_;
    SourceTableBuilder sources_;
    KeptFields::Builder kept_;
    u64 text_bytes_ = 0;

    u64 offset_ = 0;
    std::string separator_;  ///< What has followed the last word.
    std::string unsettled_;  ///< The bytes after that, which may end inside a word or a character.
    std::string folded_;
    std::string style_;
  };

  /// In tokens.
  [[nodiscard]] u64 size() const { return words_.size(); }
  [[nodiscard]] u64 text_bytes() const { return text_bytes_; }
  [[nodiscard]] const Tokenizer& tokenizer() const { return tokenizer_; }
  [[nodiscard]] const StringSequence& words() const { return words_; }
  [[nodiscard]] const StringSequence& styles() const { return styles_; }
  /// Where in its record the token starts, separator and all. The position is a multiple of `offset_step`.
  [[nodiscard]] u64 offset_at(u64 position) const { return offsets_[position / offset_step]; }

  [[nodiscard]] u64 record_count() const { return names_.size(); }
  [[nodiscard]] const Names& names() const { return names_; }
  [[nodiscard]] bool is_line(u64 record) const { return lines_.contains(record); }
  void list_sources(SourceList& list) const { list.add_shard(sources_, names_, lines_, true); }
  [[nodiscard]] KeptShare kept() const { return {&kept_, 0}; }

  [[nodiscard]] WordRecord record(u64 number) const { return records({&number, 1}).front(); }
  [[nodiscard]] std::vector<WordRecord> records(std::span<const u64> numbers) const;
  /// Replaces each position by the number of its record.
  void number_records(std::span<u64> positions) const;
  /// The record that holds each of the positions, which ascend.
  [[nodiscard]] std::vector<WordRecord> records_at(std::span<const u64> positions) const;
  /// As `RecordSets::records_with`.
  [[nodiscard]] std::span<const u64> set_of_records_with(u32 run) const {
    return record_sets_ ? record_sets_->records_with(run) : std::span<const u64>();
  }

  void fields(Archive& archive);

 private:
  /// The empty word sorts first. Its run starts at 0, so a place in the run is a record's number.
  static constexpr u32 closing_word = 0;

  StringSequence words_;
  StringSequence styles_;
  PackedInts offsets_;
  Names names_;
  IntervalMask lines_;
  u64 text_bytes_ = 0;
  Tokenizer tokenizer_;
  /// Files of format 1 lack them.
  std::optional<RecordSets> record_sets_;
  /// Files of formats 1 and 2 lack these.
  std::optional<SourceTable> sources_;
  std::optional<KeptFields> kept_;
};

}  // namespace psidx::detail
