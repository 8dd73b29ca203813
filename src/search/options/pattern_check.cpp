#include "search/options/pattern_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/pattern/text_encoding.hpp"

namespace psidx::detail {
namespace {

/// Whether the pattern needs no parsing. Small letters among capitals may be prefixes, as in rA and pS.
bool is_letters_of_one_case(std::string_view pattern, Content content) {
  constexpr ByteMap is_nucleotide([](char byte) -> char {
    return nucleotide_letters.find(to_capital(byte)) != std::string_view::npos ? 1 : 0;
  });
  const auto is_case = is_upper(pattern.front()) ? is_upper : is_lower;
  return std::ranges::all_of(pattern, [&](char byte) {
    return byte == no_call || (is_case(byte) && (content == Content::protein || is_nucleotide(byte) != 0));
  });
}

/// Reads a class of a checked pattern.
LetterClass parse_class(std::string_view text, Content content) {
  LetterClass parsed{.is_negated = text.starts_with("[^")};
  for (const char byte : text) {
    if (is_upper(byte)) parsed.letters |= u32{1} << (folding_for(content)(byte) - 'A');
  }
  return parsed;
}

/// Replaces each class of a checked pattern by its byte, and adds those that are new to `classes`. Returns
/// nothing if they do not fit.
std::string spell(std::string_view pattern, Content content, std::vector<LetterClass>& classes) {
  std::string spelled;
  for (auto open = pattern.find('['); open != std::string_view::npos; open = pattern.find('[')) {
    spelled.append(pattern.substr(0, open));
    pattern.remove_prefix(open);
    const LetterClass found = parse_class(take_position(pattern), content);
    const auto number = static_cast<u64>(std::ranges::find(classes, found) - classes.begin());
    if (number == classes.size()) classes.push_back(found);
    if (classes.size() > max_classes) return {};
    spelled.push_back(class_byte(number));
  }
  return spelled.append(pattern);
}

/// The guide less its PAM, if it ends in one, and else nothing.
std::string_view without_pam(std::string_view guide, const SearchOptions& options) {
  const u64 size = options.pam.size();
  if (guide.size() <= size || guide.find('[') != std::string_view::npos) return {};
  const bool is_in_front = options.pam_side == PamSide::five_prime;
  const auto is_covered = [](char letter, char code) {
    return (bases_of(to_dna(letter)) & ~bases_of(to_dna(code))) == 0;
  };
  if (!std::ranges::equal(guide.substr(is_in_front ? 0 : guide.size() - size, size), options.pam, is_covered))
    return {};
  return guide.substr(is_in_front ? size : 0, guide.size() - size);
}

bool has_site(const Collection& collection, std::string_view guide, const SearchOptions& options) {
  bool is_found = false;
  matcher_for(collection, options, Spelling(Content::dna, options))
      ->match_all(collection, {&guide, 1}, 0,
                  [&](u64 /*member*/, std::span<const Match> matches) { is_found |= !matches.empty(); });
  return is_found;
}

}  // namespace

PatternCheck::PatternCheck(const Collection& collection, const SearchOptions& options)
    : collection_(&collection), content_(collection.content()), options_(options) {
  if ((options.strict || options.on_notice) && (options.mismatches > 0 || options.edits > 0))
    chance_hits_.emplace(collection, options);
  if (options.il && content_ != Content::protein) {
    collection.refuse(
        message("{} is for protein, and this index holds {}", option("il"), to_string(content_)));
  }
  if (options.strand == Strand::reverse && content_ != Content::dna) {
    collection.refuse(message("holds {}, which has no reverse strand; leave out {}", to_string(content_),
                              option("strand")));
  }
}

PatternCheck::Patterns PatternCheck::check(Patterns patterns, Patterns labels, bool are_reads) {
  return check_as(are_reads || options_.reads ? Role::read : Role::pattern, patterns, labels);
}

PatternCheck::Patterns PatternCheck::check_queries(Patterns queries, Patterns labels) {
  return check_as(Role::query, queries, labels);
}

PatternCheck::Patterns PatternCheck::check_as(Role role, Patterns patterns, Patterns labels) {
  seen_ += std::exchange(typed_, patterns).size();
  labels_ = labels;
  is_all_letters_ = true;
  skipped_.clear();
  checked_.clear();
  rewritten_.reset();
  const bool are_guides = !options_.pam.empty() && content_ == Content::dna;
  for (u64 place = 0; place < patterns.size(); ++place) {
    const std::string_view pattern = patterns[place];
    if (!pattern.empty() && !are_guides && is_plain(pattern, content_)) [[likely]]
      continue;
    Message problem;
    if (pattern.empty() && (role != Role::read || content_ == Content::text)) {
      problem = "is empty, and so would match everywhere";
    } else {
      problem = content_ == Content::text ? problem_of_text(pattern) : read_sequence(place, role);
    }
    if (problem.empty() && are_guides) problem = problem_of_guide(checked()[place]);
    if (!problem.empty()) refuse_or_skip(place, problem);
  }
  warn_of_chance_hits();
  return checked();
}

PastedSequence PatternCheck::parse(std::string_view typed, bool is_read) {
  if (extra_letters_.empty()) {
    extra_letters_ = no_call;
    for (const char sign : std::string_view(content_ == Content::dna ? "-.*?~X" : "-.*?~")) {
      const auto holds = [sign](const auto& member) {
        return member.shard.csa.alphabet().symbol(sign) != terminator;
      };
      if (std::ranges::any_of(collection_->members(), holds)) extra_letters_ += sign;
    }
  }
  return parse_pasted(typed, {content_, extra_letters_, is_read});
}

Message PatternCheck::read_sequence(u64 place, Role role) {
  const std::string_view typed = typed_[place];
  if (typed.empty() || typed == blank_pattern) {
    replace(place, std::string(blank_pattern));
    return {};
  }
  if (!is_letters_of_one_case(typed, content_)) {
    PastedSequence pasted = parse(typed, role == Role::read);
    if (!pasted.problem.empty()) return std::move(pasted.problem);
    if (role == Role::query && pasted.runs.empty())
      return "has a class, a count or a residue's name; mem needs one letter for each position";
    if (std::vector<LetterClass> classes; spell(pasted.text, content_, classes).empty())
      return fmt::format("has more than {} different classes", max_classes);
    if (!pasted.is_bare && rewritten_tally_.count++ == 0)
      rewritten_tally_.first = fmt::format("{} is read as {}", name(place), excerpt(pasted.text));
    replace(place, std::move(pasted.text));
  }
  if (options_.iupac || role == Role::query) return {};
  const std::string_view letters = checked()[place];
  const auto is_unknown = [any = content_ == Content::dna ? 'N' : 'X'](char letter) {
    return to_capital(letter) == any;
  };
  const bool has_no_calls = role == Role::read ? std::ranges::any_of(letters, is_unknown) &&
                                                     letters.find('[') == std::string_view::npos
                                               : std::ranges::all_of(letters, is_unknown);
  if (!has_no_calls) return {};
  std::string marked(letters);
  std::ranges::transform(marked, marked.begin(),
                         [&](char letter) { return is_unknown(letter) ? no_call : to_capital(letter); });
  replace(place, std::move(marked));
  return {};
}

Message PatternCheck::problem_of_text(std::string_view pattern) const {
  if (options_.normalize && !options_.circular.empty() && has_other_forms(pattern))
    return message("has several normal forms, which {} cannot follow; give {}", option("circular"),
                   option("normalize", false));
  if (options_.raw_bytes) return {};
  if (!is_valid_utf8(pattern)) {
    if (!holds_only_utf8(*collection_)) return {};
    return message("is not UTF-8, as the index is; name a file's encoding with {}, or seek bytes with {}",
                   option("encoding"), option("raw_bytes", true));
  }
  if (options_.mismatches + options_.edits > 0 && !is_of_bytes(*collection_))
    return message("is not ASCII, which {} and {} need; leave them out, or count bytes with {}",
                   option("mismatches"), option("edits"), option("raw_bytes", true));
  return {};
}

Message PatternCheck::problem_of_guide(std::string_view checked) const {
  // Chance gives a shorter guide sites in any genome, so they count only if the search would find nothing.
  constexpr u64 whole_guide = 20;
  const std::string_view guide = without_pam(checked, options_);
  if (guide.empty() || collection_->is_part()) return {};
  const SearchOptions exact{.strand = options_.strand,
                            .iupac = options_.iupac,
                            .pam = options_.pam,
                            .pam_side = options_.pam_side,
                            .circular = options_.circular};
  const auto has_site_only_without = [&](const SearchOptions& options) {
    return !has_site(*collection_, checked, options) && has_site(*collection_, guide, options);
  };
  const bool holds_pam = guide.size() >= whole_guide
                             ? has_site_only_without(exact) || has_site_only_without(options_)
                             : has_site_only_without(exact) && !has_site(*collection_, checked, options_);
  if (!holds_pam) return {};
  return fmt::format("has no site, but holds the PAM {}, and has one without it; give the guide alone, {}",
                     options_.pam, excerpt(guide));
}

void PatternCheck::refuse_or_skip(u64 place, const Message& problem) {
  if (!options_.skip_bad)
    throw ArgumentError(message("{} {} ({} leaves it out)", name(place), problem, option("skip_bad", true)));
  if (skipped_tally_.count++ == 0) skipped_tally_.first = name(place) + ' ' + problem;
  skipped_.push_back(place);
  is_all_letters_ = false;
  // Any bytes may occur in text, so that none can stand for a blank there.
  if (content_ != Content::text) replace(place, std::string(blank_pattern));
}

void PatternCheck::replace(u64 place, std::string pattern) {
  if (pattern == blank_pattern || pattern.find('[') != std::string::npos) is_all_letters_ = false;
  if (checked_.empty()) checked_.assign(typed_.begin(), typed_.end());
  if (!rewritten_) rewritten_.emplace();
  checked_[place] = rewritten_->emplace_back(std::move(pattern));
}

/// It speaks at once, since the search may then take very long.
void PatternCheck::warn_of_chance_hits() {
  u64 safe_size = UINT64_MAX;
  for (u64 place = 0; place < typed_.size() && chance_hits_; ++place) {
    const std::string_view pattern = checked()[place];
    // Of plain letters, a longer pattern has fewer hits.
    const bool is_plain_one = is_plain(pattern, content_);
    if ((is_plain_one && pattern.size() >= safe_size) ||
        (content_ != Content::text && pattern == blank_pattern) ||
        std::ranges::binary_search(skipped_, place))
      continue;
    if (const auto warning = chance_hits_->warning(pattern)) {
      chance_hits_.reset();
      if (options_.strict) throw ArgumentError(name(place) + ' ' + *warning);
      options_.on_notice(Severity::warning, name(place) + ' ' + *warning);
    }
    if (is_plain_one) safe_size = pattern.size();
  }
}

std::string PatternCheck::name(u64 place) const {
  const std::string_view typed = typed_[place];
  const std::string_view label = place < labels_.size() ? labels_[place] : "";
  const u64 index = seen_ + place;
  // The library's callers count from 0, and have no label to go by.
  const std::string number = label.empty() && index > 0
                                 ? fmt::format("pattern {} (index {})", index + 1, index)
                                 : fmt::format("pattern {}", index + 1);
  if (label.empty() || label == typed)
    return typed.empty() ? number : fmt::format("{}, {},", number, excerpt(typed));
  return fmt::format("{}, {} ({}),", number, excerpt(label), excerpt(typed));
}

void PatternCheck::report() {
  const Tally rewritten = std::exchange(rewritten_tally_, {});
  const Tally skipped = std::exchange(skipped_tally_, {});
  if (!options_.on_notice) return;
  if (rewritten.count > 0) {
    const std::string others = fmt::format(" (the first of {} such patterns)", rewritten.count);
    options_.on_notice(Severity::note, rewritten.first + (rewritten.count > 1 ? others : ""));
  }
  if (skipped.count > 0) {
    options_.on_notice(Severity::warning, message("skipped {} bad pattern{}: {}", skipped.count,
                                                  skipped.count > 1 ? "s" : "", skipped.first));
  }
}

void PatternCheck::for_each_part(Patterns checked, const SearchOptions& options,
                                 const SpelledHandler& take) const {
  if (is_all_letters_) return take(0, checked, Spelling(content_, options));
  if (content_ != Content::text) return for_each_spelled(*collection_, options, checked, take);
  u64 first = 0;
  for (const u64 place : skipped_) {
    if (place > first) take(first, checked.subspan(first, place - first), Spelling(content_, options));
    first = place + 1;
  }
  take(first, checked.subspan(first), Spelling(content_, options));
}

void for_each_spelled(const Collection& collection, const SearchOptions& options,
                      std::span<const std::string_view> checked, const SpelledHandler& take) {
  constexpr std::string_view unmatchable = "!!!!!!!!!!!!!!!!";
  const Content content = collection.content();
  if (content == Content::text) return take(0, checked, Spelling(content, options));
  u64 first = 0;
  do {
    std::vector<LetterClass> classes;
    std::vector<std::string_view> patterns;
    std::deque<std::string> spelled;
    for (const std::string_view pattern : checked.subspan(first)) {
      if (pattern.find('[') == std::string_view::npos) {
        patterns.push_back(pattern == blank_pattern ? unmatchable : pattern);
        continue;
      }
      const std::string& bytes = spelled.emplace_back(spell(pattern, content, classes));
      if (bytes.empty() && !patterns.empty()) break;
      patterns.push_back(bytes.empty() ? unmatchable : bytes);
    }
    classes.resize(std::min<u64>(classes.size(), max_classes));
    take(first, patterns, Spelling(content, options, std::move(classes)));
    first += patterns.size();
  } while (first < checked.size());
}

}  // namespace psidx::detail
