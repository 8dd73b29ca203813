#include "io/pattern_files/pattern_pairs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "base/format_message.hpp"
#include "io/pattern_tables/table_headings.hpp"
#include "io/patterns/notation.hpp"
#include "io/patterns/sequence_words.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"

namespace psidx::detail {
namespace {

struct ListedPrimer {
  std::string label;
  std::string bases;
  std::optional<PrimerName> name;
  /// The other primer of its pair.
  ListedPrimer* partner = nullptr;

  [[nodiscard]] bool is(ColumnRole side) const { return name && name->side == side; }
};

/// A name from a web page may hold no-break spaces, and its partner's not.
std::string with_plain_spaces(std::string_view label) {
  constexpr std::string_view no_break_space = "\u00a0";
  std::string plain;
  for (auto at = label.find(no_break_space); at != std::string_view::npos; at = label.find(no_break_space)) {
    plain.append(label.substr(0, at)) += ' ';
    label.remove_prefix(at + no_break_space.size());
  }
  return plain.append(label);
}

std::vector<ListedPrimer> read_primers(PatternSource& source) {
  std::vector<ListedPrimer> primers;
  PatternBatch batch;
  for (source.read(batch); !batch.labels.empty(); batch.clear(), source.read(batch)) {
    for (std::size_t i = 0; i < batch.labels.size(); ++i) {
      const std::string_view label = batch.labels[i];
      const std::string_view bases = batch.patterns.empty() ? label : batch.patterns[i];
      ListedPrimer primer{std::string(label), std::string(bases),
                          label == bases ? std::nullopt : parse_primer_name(with_plain_spaces(label))};
      if (const auto marked = parse_primer_name(leading_side_label(bases));
          marked && !primer.is(marked->side))
        primer.name = PrimerName{marked->side, label == bases ? "" : primer.label};
      if (!primer.is(ColumnRole::probe)) primers.push_back(std::move(primer));
    }
  }
  return primers;
}

/// ARTIC's x_LEFT_alt1 shares a tube with x_LEFT, so it makes a pair with each primer of x's other side.
std::vector<ListedPrimer> with_pairs_of_alternatives(const std::vector<ListedPrimer>& primers) {
  static const Notation suffix(R"((?i)[_-]alt\d*$)");
  const auto suffix_size = [](const ListedPrimer& primer) {
    return suffix.within(primer.name->stem).whole.size();
  };
  const auto amplicon = [&](const ListedPrimer& primer) {
    return lower_case(primer.name->stem).substr(0, primer.name->stem.size() - suffix_size(primer));
  };
  std::unordered_map<std::string, std::vector<const ListedPrimer*>> by_amplicon;
  for (const ListedPrimer& primer : primers) {
    if (primer.name) by_amplicon[amplicon(primer)].push_back(&primer);
  }
  std::vector<ListedPrimer> all;
  for (const ListedPrimer& primer : primers) {
    bool is_paired = false;
    if (primer.name && suffix_size(primer) > 0) {
      const ColumnRole side = primer.name->side;
      for (const ListedPrimer* other : by_amplicon[amplicon(primer)]) {
        if (other->is(side)) continue;
        is_paired = true;
        if (suffix_size(*other) > 0 && other < &primer) continue;
        const auto [forward, reverse] =
            primer.is(ColumnRole::forward) ? std::pair(&primer, other) : std::pair(other, &primer);
        const std::string stem = fmt::format("{}/{}", first_word(forward->label), first_word(reverse->label));
        for (const ListedPrimer* one : {forward, reverse}) {
          if (auto& name = all.emplace_back(*one).name) name->stem = stem;
        }
      }
    }
    if (!is_paired) all.push_back(primer);
  }
  return all;
}

void join_primers(ListedPrimer& one, ListedPrimer& other) {
  one.partner = &other;
  other.partner = &one;
}

void pair_by_stems(std::vector<ListedPrimer>& primers) {
  std::unordered_map<std::string, ListedPrimer*> waiting;
  for (ListedPrimer& primer : primers) {
    if (!primer.name || primer.name->stem.empty()) continue;
    ListedPrimer*& other = waiting[lower_case(primer.name->stem)];
    if (other != nullptr && !other->is(primer.name->side)) {
      join_primers(primer, *std::exchange(other, nullptr));
    } else {
      other = &primer;
    }
  }
}

/// Whether two names, one after the other, make a pair though their stems differ: 515F and 806R, which are
/// named for their places, or a second that has no stem, as under a merged cell.
bool are_partners(const ListedPrimer& one, const ListedPrimer& next) {
  if (!one.name || !next.name || one.is(next.name->side)) return false;
  const auto without_place = [](const PrimerName& name) {
    const std::size_t size = name.stem.find_last_not_of("0123456789") + 1;
    const bool has_place =
        name.is_joined && size < name.stem.size() && (size == 0 || !is_letter(name.stem[size - 1]));
    return has_place ? std::optional(name.stem.substr(0, size)) : std::nullopt;
  };
  return next.name->stem.empty() ||
         (without_place(*one.name) && without_place(*one.name) == without_place(*next.name));
}

void pair_neighbours(std::vector<ListedPrimer>& primers) {
  const auto has_no_side = [](const ListedPrimer& primer) { return !primer.name || primer.name->is_joined; };
  const bool are_alone = primers.size() == 2 && std::ranges::all_of(primers, has_no_side);
  for (std::size_t i = 0; i + 1 < primers.size(); ++i) {
    if (!primers[i].partner && !primers[i + 1].partner &&
        (are_alone || are_partners(primers[i], primers[i + 1])))
      join_primers(primers[i], primers[i + 1]);
  }
}

std::string label_of_pair(const ListedPrimer& forward, const ListedPrimer& reverse) {
  if (forward.name && reverse.name) {
    const std::string& one = forward.name->stem;
    const std::string& other = reverse.name->stem;
    if (one.empty() != other.empty()) {
      // A merged cell names both primers, so the R of EGFR is no side.
      if (one.empty()) return reverse.name->is_joined ? reverse.label : other;
      return forward.name->is_joined ? forward.label : one;
    }
    if (!one.empty() && lower_case(one) == lower_case(other)) return one;
  }
  return fmt::format("{}/{}", first_word(forward.label), first_word(reverse.label));
}

}  // namespace

void PairedPrimers::read(PatternBatch& batch) {
  if (!primers_) return;
  std::vector<ListedPrimer> primers =
      with_pairs_of_alternatives(read_primers(*std::exchange(primers_, nullptr)));
  pair_by_stems(primers);
  pair_neighbours(primers);
  for (const ListedPrimer& primer : primers) {
    if (primer.partner == nullptr) {
      reading_->skip(
          BadRow(message("{}: the primer {} has no partner; name each pair's primers NAME_F and NAME_R, or "
                         "give them a column each, which {} chooses",
                         name_, excerpt(primer.label), option("column"))));
    } else if (primer.bases == blank_pattern) {
      reading_->skip(BadRow(fmt::format("{}: the primer {} is empty", name_, excerpt(primer.label))));
    } else if (primer.partner > &primer && primer.partner->bases != blank_pattern) {
      const bool is_turned = primer.is(ColumnRole::reverse) && primer.partner->is(ColumnRole::forward);
      const ListedPrimer& forward = is_turned ? *primer.partner : primer;
      const std::string label = label_of_pair(forward, *forward.partner);
      batch.append(label, forward.bases);
      batch.append(label, forward.partner->bases);
    }
  }
  batch.finish(false);
}

}  // namespace psidx::detail
