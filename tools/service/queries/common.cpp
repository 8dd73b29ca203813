#include "service/queries/common.hpp"

#include <fmt/format.h>

#include <utility>

namespace psidx::service {

void declare_strand(Declaration& declare, Strand& strand, std::string_view help) {
  static constexpr std::pair<std::string_view, Strand> strands[] = {
      {"forward", Strand::forward}, {"reverse", Strand::reverse}, {"both", Strand::both}};
  declare.choice("--strand", strand, strands, help).only({Content::dna});
}

void declare_circular(Declaration& declare, Circles& circles) {
  const auto set = [&circles](const Value& value) {
    if (const auto* const name = std::get_if<std::string>(&value)) return circles.names.push_back(*name);
    circles.all = std::get<bool>(value);
  };
  declare
      .add(Parameter::Type::records, "--circular", "NAME,...",
           "Take all records, or those named, for circles", set)
      .only({Content::dna, Content::protein});
}

void declare_iupac(Declaration& declare, std::optional<bool>& iupac) {
  declare.flag("-d,--iupac", iupac, "Let N match any base even in reads, and in a pattern of N alone")
      .opposite("--no-iupac", "Let each IUPAC code match only that letter")
      .only({Content::dna, Content::protein});
}

void declare_normalize(Declaration& declare, bool& normalize) {
  declare
      .flag("--normalize", normalize,
            "Match text in both of Unicode's normal forms, NFC and NFD (the default)")
      .opposite("--no-normalize", "Match text only in the form that it is typed in")
      .only({Content::text});
}

void ContextOptions::declare(Declaration& declare, std::string_view unit, std::string_view help_both,
                             std::string_view help_before, std::string_view help_after) {
  declare.number("-C,--context", unit, both, help_both);
  declare.number("-B,--before-context", unit, before, help_before).keyword("before");
  declare.number("-A,--after-context", unit, after, help_after).keyword("after");
}

std::optional<Flanks> ContextOptions::flanks() const {
  if (!both && !before && !after) return std::nullopt;
  return Flanks{.before = before.value_or(both.value_or(0)), .after = after.value_or(both.value_or(0))};
}

void PatternSearch::declare_search(Declaration& declare) {
  using enum Content;
  static constexpr std::pair<std::string_view, PamSide> sides[] = {{"3", PamSide::three_prime},
                                                                   {"5", PamSide::five_prime}};
  const auto set_pam = [this](const Value& value) {
    search_.pam = std::get<std::string>(value);
    if (search_.pam.empty()) throw ArgumentError("is empty: give IUPAC codes, such as NGG");
  };
  declare_patterns(declare, "PATTERN");
  declare_strand(declare, search_.strand);
  declare.number("-m,--mismatches", "K", search_.mismatches, "Allow up to K substitutions; 6 at most");
  declare_iupac(declare, search_.iupac);
  declare.flag("--il", search_.il, "In protein, take I and L for one residue").only({protein});
  declare.flag("-i,--ignore-case", search_.ignore_case, "Ignore case in text, in any script").only({text});
  declare_normalize(declare, search_.normalize);
  declare.number("--edits", "K", search_.edits,
                 "Allow up to K substitutions, insertions and deletions; 6 at most");
  declare.flag("--best", search_.best, "Keep only each pattern's hits with the fewest differences");
  declare
      .add(Parameter::Type::text, "--pam", "SEQ",
           "Take the patterns for guides, beside which these IUPAC codes must match", set_pam)
      .only({dna});
  declare
      .choice("--pam-side", search_.pam_side, sides, "The end of the guide that the PAM is at (default: 3)")
      .only({dna});
  declare
      .number("--bulges", "N", search_.bulges,
              "With --pam, allow one bulge of up to N bases, in the DNA or the guide; 2 at most")
      .only({dna});
  declare_circular(declare, search_.circular);
  declare_sources(declare);
}

SearchOptions PatternSearch::options() const {
  SearchOptions all = search_;
  all.threads = environment().threads;
  all.on_progress = environment().on_progress;
  all.raw_bytes = rules().raw_bytes;
  all.reads = rules().reads;
  all.sources = chosen();
  return all;
}

Division PatternSearch::division() const {
  return search_.best || search_.max_hits != SearchOptions{}.max_hits ? Division::none : Division::by_worker;
}

Columns hit_columns(Column record, bool has_context) {
  using Type = Column::Type;
  Columns columns{std::move(record),        {"start"},      {"end"},
                  {"label", Type::pattern}, {"mismatches"}, letter_column("strand")};
  if (has_context)
    columns.insert(columns.end(),
                   {{"left", Type::context}, {"match", Type::context}, {"right", Type::context}});
  return columns;
}

void note_more_hits(Sink& sink, std::uint64_t patterns, std::uint64_t max_hits) {
  if (patterns == 0) return;
  sink.take_note((patterns == 1 ? "1 pattern has" : fmt::format("{} patterns have", patterns)) +
                 " more hits than " + option("max_hits", max_hits) + " shows; 'count' tells how many");
}

std::string with_differences(const SearchOptions& options) {
  if (options.edits > 0)
    return fmt::format(", with up to {} edit{}", options.edits, options.edits == 1 ? "" : "s");
  if (options.mismatches == 0) return "";
  return fmt::format(", with up to {} mismatch{}", options.mismatches, options.mismatches == 1 ? "" : "es");
}

}  // namespace psidx::service
