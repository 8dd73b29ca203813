#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "psidx/search/sam.hpp"
#include "psidx/version.hpp"
#include "queries/sam/alignment.hpp"
#include "queries/sam/sam_rows.hpp"
#include "search/hits/query.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {

using namespace detail;

namespace {

constexpr u64 sam_bytes_at_once = u64{1} << 16;

/// The IUPAC code that SAM gets for a folded letter of a pattern. For a class, it is that of the class's
/// bases.
char sam_base(char letter, const Spelling& spelling) {
  if (static_cast<u8>(letter) < first_code_byte) return bases_of(letter) != 0 ? letter : 'N';
  u32 bases = 0;
  for (const char base : {'A', 'C', 'G', 'T'}) bases |= spelling.matches(letter, base) ? bases_of(base) : 0;
  return code_of_bases[bases];
}

}  // namespace

class SamWriter::Impl {
 public:
  Impl(const Index& index, SearchOptions options, TextHandler handler, NoticeHandler on_rename)
      : index_(index),
        collection_(Handle::collection(index_)),
        options_(std::move(options)),
        handler_(std::move(handler)),
        names_(index, std::move(on_rename)),
        rows_(index, names_, !options_.circular.empty()) {
    if (index.content() != Content::dna) {
      collection_.refuse(fmt::format("SAM is for DNA, and this index holds {}", to_string(index.content())));
    }
    options_.reads = true;
    if (options_.max_hits == 0)
      throw ArgumentError(message("with {}, SAM would call every read unmapped", option("max_hits", "0")));
    if (options_.order != HitOrder::position)
      throw ArgumentError(message("SAM has an order of its own; leave out {}", option("order")));
    if (!options_.pam.empty())
      throw ArgumentError(
          message("SAM has no place for a PAM; leave out {} or {}", option("sam"), option("pam")));
    if (options_.context)
      throw ArgumentError(message("SAM has no place for context; leave out {}, or {}, {} and {}",
                                  option("sam"), option("context"), option("before"), option("after")));
    matcher_for(collection_, options_, {});  // Options that cannot be are refused before anything is written.
    write_header();
  }

  u64 write(Strings names, Strings reads, Strings qualities, std::optional<std::span<const Hit>> located) {
    if (names.size() != reads.size() || (!qualities.empty() && qualities.size() != reads.size())) {
      throw ArgumentError("SAM needs a name for each read, and a quality for each or for none");
    }
    PatternCheck check(collection_, options_);
    const Strings checked = check.check(reads, names);
    check.report();
    u64 reads_cut = 0;
    for_each_spelled(collection_, options_, checked,
                     [&](u64 first, Strings spelled, const Spelling& spelling) {
                       const Probes probes(spelled, Content::dna, Strand::both);
                       reads_cut += write_spelled({names.subspan(first), checked.subspan(first),
                                                   qualities.subspan(qualities.empty() ? 0 : first), spelled,
                                                   probes.all(), &spelling, first, located, check.skipped()});
                     });
    hand_on(0);
    return reads_cut;
  }

 private:
  /// Reads that share a spelling.
  struct SpelledReads {
    Strings names;
    Strings checked;
    Strings qualities;
    Strings spelled;
    /// Two for each read.
    Strings strands;
    const Spelling* spelling;
    /// Its place in the batch, and the hits of that whole batch if the caller has them.
    u64 first;
    std::optional<std::span<const Hit>> located;
    /// The places in the batch of the reads that get no row.
    std::span<const u64> skipped;
  };

  void write_header() {
    const CircleSet circles(collection_, options_.circular);
    std::string& text = rows_.text();
    text = "@HD\tVN:1.6\tSO:unsorted\tGO:query\n";
    for (const Collection::Member& member : collection_.members()) {
      for (u64 record = 0; record < member.shard.record_count(); ++record) {
        const u64 length = member.shard.csa.string(record).size();
        if (length == 0) continue;  // SAM allows no empty record.
        text += fmt::format("@SQ\tSN:{}\tLN:{}{}\n", names_.of_record(member.first_record + record), length,
                            circles.contains(member.shard, record) ? "\tTP:circular" : "");
        hand_on(sam_bytes_at_once);
      }
    }
    text += fmt::format("@PG\tID:psidx\tPN:psidx\tVN:{}\n", version());
    hand_on(0);
  }

  u64 write_spelled(const SpelledReads& part) {
    const std::vector<unsigned> rivalled_from = find_rivals(part);
    u64 begun = 0;
    const auto go_on_to = [&](u64 read) {
      for (; begun <= read; ++begun) {
        if (begun > 0 && !std::ranges::binary_search(part.skipped, part.first + begun - 1)) rows_.finish();
        if (begun < part.spelled.size()) {
          SamRead next = sam_read(part, begun);
          next.rivalled_from = rivalled_from[begun];
          rows_.begin(std::move(next));
        }
        hand_on(sam_bytes_at_once);
      }
    };
    const u64 reads_cut = locate(part, [&](const HitBatch& batch) {
      for (AlignedHit& hit : aligned(part, batch.hits)) {
        go_on_to(hit.hit.pattern);
        rows_.add(std::move(hit));
        hand_on(sam_bytes_at_once);
      }
    });
    go_on_to(part.spelled.size());
    return reads_cut;
  }

  /// `SamRead::rivalled_from` for each read. A read's two best hits tell it, and are sought only if
  /// `max_hits` may leave one of them out.
  [[nodiscard]] std::vector<unsigned> find_rivals(const SpelledReads& part) const {
    std::vector<unsigned> rivalled_from(part.spelled.size(), SamRead().rivalled_from);
    if (options_.max_hits == SearchOptions().max_hits || (options_.best && options_.max_hits > 1))
      return rivalled_from;
    SearchOptions two_best = options_;
    two_best.best = true;
    two_best.max_hits = 2;
    two_best.on_progress = {};
    const auto matcher = matcher_for(collection_, two_best, *part.spelling);
    std::optional<u64> last_read;
    Query(collection_, *matcher, two_best).locate(part.spelled, [&](const HitBatch& batch) {
      for (const Hit& hit : batch.hits) {
        const bool is_second = std::exchange(last_read, hit.pattern) == hit.pattern;
        rivalled_from[hit.pattern] = hit.mismatches + (is_second ? 0 : 1);
      }
    });
    return rivalled_from;
  }

  u64 locate(const SpelledReads& part, const HitHandler& handler) const {
    if (!part.located) {
      const auto matcher = matcher_for(collection_, options_, *part.spelling);
      return Query(collection_, *matcher, options_).locate(part.spelled, handler);
    }
    constexpr u64 hits_at_once = 4096;
    std::vector<Hit> some;
    for (Hit hit : *part.located) {
      hit.pattern -= part.first;
      if (hit.pattern < part.spelled.size()) some.push_back(hit);
      if (some.size() == hits_at_once) handler({std::exchange(some, {}), {}});
    }
    handler({some, {}});
    return 0;
  }

  SamRead sam_read(const SpelledReads& part, u64 number) {
    SamRead read{names_.of_read(part.names[number]), {}, {}};
    if (part.checked[number] == blank_pattern) return read;
    for (const u64 strand : {0, 1}) {
      read.bases[strand] = part.strands[2 * number + strand];
      for (char& base : read.bases[strand]) base = sam_base(base, *part.spelling);
    }
    const std::string_view quality = part.qualities.empty() ? "" : part.qualities[number];
    if (quality.size() == read.bases[0].size() &&
        std::ranges::all_of(quality, [](char byte) { return byte >= '!' && byte <= '~'; })) {
      read.qualities = {std::string(quality), std::string(quality.rbegin(), quality.rend())};
    }
    return read;
  }

  /// The text is read only for the hits that may have a gap, a code or an origin in them.
  [[nodiscard]] std::vector<AlignedHit> aligned(const SpelledReads& part, std::span<const Hit> hits) const {
    const auto letters_of = [&](const Hit& hit) {
      return part.strands[2 * hit.pattern + (hit.strand == '-' ? 1 : 0)];
    };
    const auto is_base = [](char letter) {
      return letter == 'A' || letter == 'C' || letter == 'G' || letter == 'T';
    };
    std::vector<AlignedHit> all;
    std::vector<Region> regions;
    std::vector<u64> places;
    for (const Hit& hit : hits) {
      const bool crosses = !options_.circular.empty() && hit.end > index_.length(hit.record);
      const bool may_have_gap = options_.edits > 0 && hit.mismatches > 0;
      if (crosses || may_have_gap || !std::ranges::all_of(letters_of(hit), is_base)) {
        regions.push_back({hit.record, hit.start, hit.end, false, crosses});
        places.push_back(all.size());
      }
      all.push_back({hit, std::string(letters_of(hit).size(), 'M'), {}});
    }
    index_.extract_many(
        regions,
        [&](std::size_t region, std::string_view piece, bool /*is_last*/) {
          all[places[region]].text += piece;
        },
        1);
    for (const u64 place : places) {
      auto& [hit, columns, text] = all[place];
      to_dna.apply(text);
      columns = align(letters_of(hit), text, hit.mismatches, *part.spelling);
    }
    return all;
  }

  void hand_on(u64 unless_under) {
    if (rows_.text().empty() || rows_.text().size() < unless_under) return;
    handler_(rows_.text());
    rows_.text().clear();
  }

  Index index_;
  const Collection& collection_;
  SearchOptions options_;
  TextHandler handler_;
  SamNames names_;
  SamRows rows_;
};

SamWriter::SamWriter(const Index& index, const SearchOptions& options, TextHandler handler,
                     NoticeHandler on_rename)
    : impl_(std::make_unique<Impl>(index, options, std::move(handler), std::move(on_rename))) {}
SamWriter::SamWriter(SamWriter&&) noexcept = default;
SamWriter& SamWriter::operator=(SamWriter&&) noexcept = default;
SamWriter::~SamWriter() = default;

std::uint64_t SamWriter::write(Strings names, Strings reads, Strings qualities) {
  return impl_->write(names, reads, qualities, std::nullopt);
}

void SamWriter::write(Strings names, Strings reads, Strings qualities, std::span<const Hit> hits) {
  impl_->write(names, reads, qualities, hits);
}

}  // namespace psidx
