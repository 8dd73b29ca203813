#include "index/shard/shard_builder.hpp"

#include <utility>

#include "base/format_message.hpp"
#include "index/records/letters.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// What a letter says of the masks at its position. Other bytes say nothing, and so break no interval.
enum LetterKind : u8 { capital = 1, small = 2, thymine = 4, uracil = 8 };

constexpr auto spelling_of_byte = [] {
  std::array<u8, 256> table{};
  for (char letter = 'A'; letter <= 'Z'; ++letter) {
    const int base = (letter == 'T' ? thymine : 0) | (letter == 'U' ? uracil : 0);
    table[static_cast<u8>(letter)] = static_cast<u8>(capital | base);
    table[static_cast<u8>(to_small(letter))] = static_cast<u8>(small | base);
  }
  return table;
}();

}  // namespace

std::string describe(Content content) {
  return std::string(content == Content::dna ? "DNA" : to_string(content));
}

ShardBuilder::ShardBuilder(TextSink& text, std::optional<Content> alphabet, NoticeHandler on_notice)
    : text_(&text), alphabet_(alphabet), on_notice_(std::move(on_notice)) {}

void ShardBuilder::add_shard(const Shard& shard, std::string_view name) {
  const Range all{0, shard.record_count()};
  add_shard(shard, name, {&all, all.empty() ? 0U : 1U});
}

void ShardBuilder::add_shard(const Shard& shard, std::string_view name, std::span<const Range> kept) {
  recipe_ = content_ ? Recipe::merged(recipe_, shard.recipe) : shard.recipe;
  if (!is_content_binding_) {
    content_ = shard.content;
    content_source_ = name;
    is_content_binding_ = shard.record_count() > 0;
  } else if (shard.record_count() > 0 && shard.content != content_) {
    throw InputError(std::string(name) + ": holds " + describe(shard.content) + ", but " + content_source_ +
                     " holds " + describe(content_.value_or(Content::text)) + "; they cannot share an index");
  }

  const bool is_first = record_count() == 0;
  sources_.add_table(shard.sources, shard.names, kept);
  kept_.add_records(shard.kept, kept);
  copy_records(shard, kept);
  if (is_first) names_.forget_renaming();  // These names are as they were.
}

void ShardBuilder::copy_records(const Shard& shard, std::span<const Range> kept) {
  Names::Reader names(shard.names);
  Headers::Reader headers(shard.headers);
  for (const Range records : kept) {
    const Range positions{shard.csa.string(records.begin).begin, shard.csa.string(records.end - 1).end + 1};
    const u64 offset = position_;
    advance(positions.size());
    lower_case_.append(shard.lower_case, positions, offset);
    uracil_.append(shard.uracil, positions, offset);
    line_records_.append(shard.line_records, records, record_count());
    for (u64 record = records.begin; record < records.end; ++record) {
      const std::string_view given = names.given_name(record);
      names_.add(given);
      if (shard.content == Content::text) {
        const Range string = shard.csa.string(record);
        line_counts_.copy(shard.line_counts, string, offset + string.begin - positions.begin);
      } else {
        headers_.add(given, headers.header(record, given));
      }
    }
  }
}

ReadingContext ShardBuilder::begin_reading(const InputOptions& options) {
  if (!content_) {
    recipe_ = Recipe::of(options);
    return {.sequences = sequences_};
  }
  return {.sequences = is_content_binding_ ? std::optional(content_ != Content::text) : sequences_,
          .recipe = std::exchange(recipe_, Recipe::after_adding(recipe_, options))};
}

void ShardBuilder::begin_record(const RecordHead& head) {
  const bool is_sequence = holds_sequences(head.format);
  if (sequences_.value_or(is_sequence) != is_sequence) {
    throw InputError(std::string(head.name) + ": sequences and text cannot share an index");
  }
  if (is_content_binding_ && is_sequence == (content_ == Content::text)) {
    throw InputError(
        content_source_ + ": holds " + describe(content_.value_or(Content::text)) + ", but the input is " +
        (is_sequence ? "sequences" : "text") + "; they cannot share an index" +
        (head.file.empty()
             ? ""
             : message("; {} or {} leaves out {}", option("exclude"), option("skip_bad", true), head.file)));
  }
  sequences_ = is_sequence;
  record_start_ = position_;
  line_records_.set(record_count(), holds_lines(head.format));
  names_.add(head.name);
  sources_.add_record();
  kept_.add_record(head);
  if (!is_sequence) return;
  headers_.add(head.name, head.header);
  if (!alphabet_) alphabets_.begin_record(head);
}

void ShardBuilder::append(std::string_view bytes) {
  if (sequences_ == true) {
    constexpr u64 piece_size = u64{64} << 10;
    while (!bytes.empty()) append_sequence(take_bytes(bytes, piece_size));
    return;
  }
  line_counts_.add(record_start_, position_ - record_start_, bytes);
  advance(bytes.size());
  text_->append(bytes);
}

void ShardBuilder::append_sequence(std::string_view bytes) {
  const auto contradictions = [&] {
    return (lower_case_.is_on() ? capital : small) | (uracil_.is_on() ? thymine : uracil);
  };
  folded_.resize(bytes.size());
  char* const folded = folded_.data();
  int watched = contradictions();
  for (u64 i = 0; i < bytes.size(); ++i) {
    const u8 spelling = spelling_of_byte[static_cast<u8>(bytes[i])];
    folded[i] = to_capital(bytes[i]);
    if ((spelling & watched) == 0) [[likely]]
      continue;
    lower_case_.set(position_ + i, (spelling & small) != 0);
    if ((spelling & (thymine | uracil)) != 0) uracil_.set(position_ + i, (spelling & uracil) != 0);
    watched = contradictions();
  }
  census_.add(folded_);
  advance(bytes.size());
  text_->append(folded_);
}

void ShardBuilder::end_record() {
  // No interval outlives its record, so that merged masks are those of one build.
  lower_case_.set(position_, false);
  uracil_.set(position_, false);
  if (sequences_ == true && !alphabet_) alphabets_.end_record(census_.tally());
  advance(1);
  text_->end_string();
}

void ShardBuilder::advance(u64 positions) {
  position_ += positions;
  if (position_ >= max_size) {
    throw InputError("one index holds under 2^40 symbols and records together; build it as shards");
  }
}

Content ShardBuilder::content_of_new_records(bool sequences) {
  if (!sequences) return Content::text;
  if (alphabet_) return *alphabet_;
  return alphabets_.settle(is_content_binding_ ? content_ : std::nullopt);
}

Content ShardBuilder::settle(bool sequences) {
  const Content content =
      content_ && !sequences_ ? *content_ : content_of_new_records(sequences_.value_or(sequences));
  if (is_content_binding_ && content != content_) {
    const Content held = content_.value_or(Content::text);
    throw InputError(content_source_ + ": holds " + describe(held) + ", but the input is " +
                     describe(content) + "; if it is " + describe(held) + " too, give " +
                     option("alphabet", std::string(to_string(held))));
  }
  content_ = content;
  names_.warn_of_renaming(on_notice_);
  return content;
}

bool ShardBuilder::must_fold_uracil() const { return content_ == Content::dna && census_.count('U') > 0; }

Shard ShardBuilder::finish(Csa csa) && {
  assert(content_ && csa.size() == position_ && csa.string_count() == record_count());
  Shard shard{.content = content_.value_or(Content::text),
              .csa = std::move(csa),
              .names = std::move(names_).finish(),
              .headers = std::move(headers_).finish(),
              .lower_case = lower_case_.finish(),
              .uracil = content_ == Content::dna ? uracil_.finish() : IntervalMask::Builder().finish(),
              .line_records = line_records_.finish(),
              .line_counts = line_counts_.finish(),
              .recipe = recipe_,
              .kept = std::move(kept_).finish()};
  shard.sources = std::move(sources_).finish(shard.names, shard.line_records, shard.content == Content::text);
  return shard;
}

}  // namespace psidx::detail
