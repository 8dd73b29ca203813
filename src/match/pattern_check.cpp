#include "match/pattern_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "input/byte_marks.hpp"
#include "input/characters.hpp"
#include "match/unicode_matcher.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::detail {
namespace {

/// A file's name is typed by mistake, and so comes early. Later patterns are not worth a system call.
constexpr u64 most_looked_up = 64;

/// What a byte is to an index of sequences. A base or a residue is none of these.
enum ByteSort : u8 { code_letter = 1, foreign_letter = 2, no_letter = 4 };

constexpr std::array<u8, 256> sorts_of_bytes(Content content) {
  const std::string_view codes = content == Content::dna ? nucleotide_letters.substr(5) : "XBZJ";
  std::array<u8, 256> sorts{};
  for (u32 byte = 0; byte < sorts.size(); ++byte) {
    const char capital = to_capital(static_cast<char>(byte));
    if (!is_upper(capital)) {
      sorts[byte] = no_letter;
    } else if (codes.find(capital) != std::string_view::npos) {
      sorts[byte] = code_letter;
    } else if (content == Content::dna && nucleotide_letters.find(capital) == std::string_view::npos) {
      sorts[byte] = foreign_letter;
    }
  }
  return sorts;
}

const std::array<u8, 256>& sorts_in(Content content) {
  static constexpr auto in_dna = sorts_of_bytes(Content::dna);
  static constexpr auto in_protein = sorts_of_bytes(Content::protein);
  return content == Content::dna ? in_dna : in_protein;
}

constexpr auto is_no_base = [](auto bytes) {
  const decltype(bytes) small = bytes | 0x20;
  return small != 'a' && small != 'c' && small != 'g' && small != 't';
};

constexpr auto is_no_residue = [](auto bytes) {
  const decltype(bytes) small = bytes | 0x20;
  return is_no_letter(bytes) || small == 'x' || small == 'b' || small == 'z' || small == 'j';
};

/// Whether vectors show that `is_odd` holds for no byte. They tell nothing of fewer than eight.
template <class Test>
bool is_quickly_cleared(std::string_view pattern, Test is_odd) {
  if (pattern.size() >= 16) return count_before(pattern, is_odd) == pattern.size();
  if (pattern.size() < 8) return false;
  std::array<char, 16> both_ends{};
  std::memcpy(both_ends.data(), pattern.data(), 8);
  std::memcpy(both_ends.data() + 8, pattern.data() + pattern.size() - 8, 8);
  return mark_sixteen(both_ends.data(), is_odd) == 0;
}

/// The sorts of byte that a sequence holds, as bits.
inline u8 survey_letters(std::string_view pattern, Content content) {
  if (content == Content::dna ? is_quickly_cleared(pattern, is_no_base)
                              : is_quickly_cleared(pattern, is_no_residue))
    return 0;
  const std::array<u8, 256>& sort_of = sorts_in(content);
  u8 sorts = 0;
  for (const char byte : pattern) sorts |= sort_of[static_cast<u8>(byte)];
  return sorts;
}

bool has_extension_of_patterns(std::string_view pattern) {
  constexpr auto extensions = std::to_array<std::string_view>(
      {".txt", ".fa", ".fasta", ".fna", ".faa", ".fq", ".fastq", ".csv", ".tsv", ".jsonl", ".xlsx", ".gz"});
  return std::ranges::any_of(extensions, [&](std::string_view end) { return pattern.ends_with(end); });
}

/// Replaces each class of a checked pattern by its byte, and adds those that are new to `classes`. Returns
/// nothing if they do not fit.
std::string spell(std::string_view pattern, Content content, std::vector<LetterClass>& classes) {
  std::string spelled;
  for (auto open = pattern.find('['); open != std::string_view::npos; open = pattern.find('[')) {
    const std::size_t end = std::min(pattern.find(']', open), pattern.size() - 1) + 1;
    const LetterClass found = parse_class(pattern.substr(open, end - open), content).value_or(LetterClass{});
    const auto number = static_cast<u64>(std::ranges::find(classes, found) - classes.begin());
    if (number == classes.size()) classes.push_back(found);
    if (classes.size() > max_classes) return {};
    spelled.append(pattern.substr(0, open)).push_back(class_byte(number));
    pattern.remove_prefix(end);
  }
  return spelled.append(pattern);
}

}  // namespace

PatternCheck::PatternCheck(const Collection& collection, const SearchOptions& options)
    : collection_(&collection),
      content_(collection.content()),
      has_codes_(options.iupac.value_or(false)),
      troubles_(content_, options.strict, options.on_notice) {
  if (troubles_.is_heard()) options_ = options;
  if (troubles_.is_heard() && (options.mismatches > 0 || options.edits > 0))
    forecast_.emplace(collection, options);
  if (options.il && content_ != Content::protein) {
    collection.refuse(fmt::format("--il is for protein, and this index holds {}", to_string(content_)));
  }
  if (options.strand == Strand::reverse && content_ == Content::protein) {
    troubles_.warn("protein has no reverse strand, so it is searched as it is written; leave out --strand");
  }
}

inline u8 PatternCheck::survey(std::string_view pattern) const {
  if (content_ == Content::text) return 0;
  const u8 sorts = survey_letters(pattern, content_);
  return has_codes_ ? sorts & ~code_letter : sorts;
}

/// Whether the pattern names a file, and is thus not to be sought. One of letters alone is sought all the
/// same.
bool PatternCheck::is_file_name(const PatternName& pattern, u8 sorts) {
  const auto exists = [&] {
    std::error_code unknown;
    return pattern.place < most_looked_up && pattern.typed.find('\0') == std::string_view::npos &&
           std::filesystem::is_regular_file(pattern.typed, unknown);
  };
  const bool is_letters = (sorts & no_letter) == 0;
  const bool could_be_word = content_ == Content::protein || (sorts & foreign_letter) != 0;
  const bool is_name = is_letters ? troubles_.is_heard() && could_be_word &&
                                        std::ranges::any_of(pattern.typed, is_lower) && exists()
                                  : has_extension_of_patterns(pattern.typed) || exists();
  if (is_name) troubles_.add(Trouble::file_name, pattern);
  return is_name && !is_letters;
}

PatternCheck::Patterns PatternCheck::check(Patterns patterns, Patterns labels, bool /*are_reads*/) {
  is_all_letters_ = true;
  checked_.clear();
  rewritten_.reset();
  for (u64 i = 0; i < patterns.size(); ++i, ++seen_) {
    const u8 sorts = survey(patterns[i]);
    if (sorts == 0 && !patterns[i].empty() && seen_ >= most_looked_up) [[likely]]
      continue;
    const auto other = examine({seen_, patterns[i], i < labels.size() ? labels[i] : ""}, sorts);
    if (!other) continue;
    if (checked_.empty()) checked_.assign(patterns.begin(), patterns.end());
    checked_[i] = *other;
    is_all_letters_ =
        is_all_letters_ && *other != blank_pattern && other->find('[') == std::string_view::npos;
  }
  if (content_ == Content::text && options_) add_text_troubles(*options_, patterns, labels);
  const Patterns checked = checked_.empty() ? patterns : checked_;
  warn_of_chance_hits(checked, labels);
  return checked;
}

std::optional<std::string_view> PatternCheck::examine(const PatternName& pattern, u8 sorts) {
  if (pattern.typed.empty()) throw ArgumentError(pattern.text() + " is empty, and so would match everywhere");
  if (content_ == Content::text) return std::nullopt;
  if (is_file_name(pattern, sorts)) return blank_pattern;
  if ((sorts & no_letter) == 0) {
    if (sorts != 0) add_doubtful(pattern, pattern.typed, Trouble::code);
    return std::nullopt;
  }
  const PastedSequence pasted(pattern.typed, content_, kept_signs());
  const std::string_view stray = pasted.findings().stray;
  if (!stray.empty() || pasted.pieces().empty()) {
    troubles_.add(stray.empty() ? Trouble::nothing : Trouble::stray, pattern, stray);
    return blank_pattern;
  }
  if (!rewritten_) rewritten_.emplace();
  const std::string& text = rewritten_->emplace_back(pasted.text());
  if (std::vector<LetterClass> classes;
      pasted.pieces().size() > max_classes && spell(text, content_, classes).empty()) {
    throw ArgumentError(fmt::format("{} has more than {} different classes", pattern.text(), max_classes));
  }
  add_dropped(pattern, pasted.findings());
  add_doubtful(pattern, text, Trouble::code);
  return text;
}

std::optional<PastedSequence> PatternCheck::check_query(std::string_view query, std::string_view label) {
  const PatternName pattern{seen_++, query, label};
  if (query.empty()) throw ArgumentError(pattern.text() + " is empty, and so would match everywhere");
  if (content_ == Content::text) return std::nullopt;
  const u8 sorts = survey(query);
  if (is_file_name(pattern, sorts)) return PastedSequence("", content_);
  if ((sorts & no_letter) == 0) {
    if (sorts != 0) add_doubtful(pattern, query, Trouble::code_in_query);
    return std::nullopt;
  }
  PastedSequence pasted(query, content_, kept_signs());
  const auto& pieces = pasted.pieces();
  if (pieces.empty()) {
    troubles_.add(Trouble::nothing, pattern);
    return pasted;
  }
  add_dropped(pattern, pasted.findings());
  add_doubtful(pattern, pasted.text(), Trouble::code_in_query);
  if (!pasted.findings().stray.empty())
    troubles_.add(Trouble::stray_in_query, pattern, pasted.findings().stray);
  const auto first_class =
      std::ranges::find(pieces, PastedSequence::Kind::letter_class, &PastedSequence::Piece::kind);
  if (first_class != pieces.end()) troubles_.add(Trouble::class_in_query, pattern, first_class->typed);
  return pasted;
}

/// It speaks at once, since the search may then take very long.
void PatternCheck::warn_of_chance_hits(Patterns checked, Patterns labels) {
  u64 safe_size = UINT64_MAX;
  for (u64 i = 0; i < checked.size() && forecast_; ++i) {
    // Of plain letters, a longer pattern has fewer hits.
    const bool is_plain = is_all_letters_ && (!has_codes_ || survey_letters(checked[i], content_) == 0);
    if ((is_plain && checked[i].size() >= safe_size) ||
        (content_ != Content::text && checked[i] == blank_pattern))
      continue;
    if (const auto warning = forecast_->warning(checked[i])) {
      forecast_.reset();
      const PatternName name{seen_ - checked.size() + i, checked[i], i < labels.size() ? labels[i] : ""};
      troubles_.warn(name.text() + ' ' + *warning);
    }
    if (is_plain) safe_size = checked[i].size();
  }
}

void PatternCheck::add_text_troubles(const SearchOptions& options, Patterns patterns, Patterns labels) {
  const auto add = [&](Trouble trouble, const std::vector<u64>& places) {
    for (const u64 i : places)
      troubles_.add(trouble, {seen_ - patterns.size() + i, patterns[i], i < labels.size() ? labels[i] : ""});
  };
  add(Trouble::other_form, patterns_in_other_form(*collection_, patterns, options));
  add(Trouble::case_beyond_ascii, patterns_folded_in_ascii_only(patterns, options));
}

void PatternCheck::add_dropped(const PatternName& pattern, const PastedSequence::Findings& findings) {
  if (findings.is_turned) troubles_.add(Trouble::turned, pattern);
  if (!findings.decoration.empty()) troubles_.add(Trouble::decoration, pattern, findings.decoration);
  if (!findings.flank.empty()) troubles_.add(Trouble::flank, pattern);
  if (!findings.gap.empty()) troubles_.add(Trouble::gap, pattern, findings.gap);
}

void PatternCheck::add_doubtful(const PatternName& pattern, std::string_view letters, Trouble code_trouble) {
  if (!troubles_.is_heard()) return;
  const auto first = [&](ByteSort sort) {
    const auto sort_of = [&](u8 byte) { return sorts_in(content_)[byte]; };
    return letters.substr(std::ranges::find(letters, sort, sort_of) - letters.begin(), 1);
  };
  // With a letter that is no code either, this is a peptide or a word, and -d would not help.
  if (const auto foreign = first(foreign_letter); !foreign.empty()) {
    troubles_.add(Trouble::foreign_letter, pattern, foreign);
  } else if (const auto code = first(code_letter); !code.empty() && !has_codes_) {
    troubles_.add(code_trouble, pattern, code);
  }
}

std::string_view PatternCheck::kept_signs() {
  if (!kept_signs_) {
    kept_signs_.emplace("-.*?~");
    std::erase_if(*kept_signs_, [this](char sign) {
      return std::ranges::all_of(collection_->members(), [sign](const Collection::Member& member) {
        return member.shard.csa.alphabet().symbol(sign) == terminator;
      });
    });
  }
  return *kept_signs_;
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
