#pragma once

#include "build/merge/merge_indexes.hpp"
#include "build/plan/memory_plan.hpp"
#include "index/shard/shard_builder.hpp"
#include "store/stored_file.hpp"

namespace psidx::detail {

/// Takes in all that an index is made of: first any finished indexes, then any records. Names and masks go to
/// a `ShardBuilder`, and the text to a spool.
///
/// If the names and masks outgrow the budget, it only counts the rest, to tell what budget would do.
class BuildInput final : public RecordSink {
 public:
  BuildInput(const BuildLimits& limits, const std::filesystem::path& tmp, std::optional<Content> alphabet,
             const NoticeHandler& on_notice, ProgressMeter& progress);

  /// Checks every byte of the file, since a fault in it would pass into the new index under fresh checksums.
  /// `kept` holds the ranges of its records to take, which ascend and are not empty. For `read_text`, it
  /// must stay open.
  void add_index(const StoredFile& file, const Shard& shard, std::span<const Range> kept, bool stays_open);

  /// For all that is no record. After an overflow it has only some of those.
  ShardBuilder& shard() { return shard_; }
  void begin_record(const RecordHead& head) override;
  void append(std::string_view bytes) override;
  void end_record() override;

  /// Ends the input. `sequences` is as for `ShardBuilder::settle`.
  Content settle(bool sequences);

  [[nodiscard]] bool has_overflowed() const { return has_overflowed_; }
  /// The caller fills in what follows from the options. After an overflow, the sizes are estimates.
  [[nodiscard]] InputSizes sizes() const;
  [[nodiscard]] Alphabet alphabet() const;
  /// How often each symbol of the alphabet occurs, the terminator first.
  [[nodiscard]] std::vector<u64> counts() const;

  /// Reads the whole text, from any thread. The byte at a terminator's position is arbitrary.
  void read_text(u64 first, std::span<char> out) const;
  /// Only what is new.
  TextSpool& text() { return text_.spool; }
  std::span<PlacedCsa> indexes() { return indexes_; }
  /// After this, only the text is left.
  Shard finish(Csa csa) { return std::move(shard_).finish(std::move(csa)); }

 private:
  struct CountedText final : TextSink {
    explicit CountedText(TextSpool empty) : spool(std::move(empty)) {}

    void append(std::string_view bytes) override {
      census.add(bytes);
      spool.append(bytes);
    }
    void end_string() override { spool.end_string(); }

    TextSpool spool;
    LetterCensus census;
  };

  /// Consecutive records of a finished index, and where they end in it and in the whole text.
  struct OldText {
    std::shared_ptr<const Shard> shard;
    u64 old_end;
    u64 end;
  };

  [[nodiscard]] u64 metadata_bytes() const { return shard_.bytes() + text_.spool.ends().size_bytes(); }
  [[nodiscard]] u64 occurrences(u32 byte) const;
  void count_positions(u64 count);

  u64 metadata_limit_;
  ProgressMeter* progress_;
  CountedText text_;
  ShardBuilder shard_;
  std::vector<PlacedCsa> indexes_;
  std::vector<OldText> old_texts_;
  InputSizes sizes_;
  u64 unreported_ = 0;
  bool has_overflowed_ = false;
  bool folds_uracil_ = false;
};

}  // namespace psidx::detail
