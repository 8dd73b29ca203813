#include "io/patterns/pasted_sequence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "io/patterns/notation.hpp"
#include "io/patterns/sequence_words.hpp"
#include "io/patterns/stray_sign.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"

namespace psidx::detail {
namespace {

/// Dyes, quenchers and the like that are known without brackets. Any other word may be bases with a slip.
constexpr std::string_view dye_names =
    R"((?:5?6~?)?(?:fam|tamra|joe|rox)|hex|tet|vic|ned|fitc|cy[357](?:\.5)?|atto~?\d{3}n?|texas ?red|)"
    R"(bhq(?:[-_]?[012]|_?3)?|mgb(?:~?nfq|eq)?|nfq(?:~?mgb)?|bbq|qsy|dabcyl|eclipse|zen|tao|biotin(?:~?teg)?|phos|po4|oh|nh2)";

constexpr std::string_view residue_names =
    "Ala|Asx|Cys|Asp|Glu|Phe|Gly|His|Ile|Xle|Lys|Leu|Met|Asn|Pyl|Pro|Gln|Arg|Ser|Thr|Sec|Val|Trp|Xaa|Tyr|Glx";

constexpr bool is_one_of(char byte, std::string_view bytes) {
  return bytes.find(byte) != std::string_view::npos;
}
constexpr char capital_of(char byte) { return is_lower(byte) ? static_cast<char>(byte - 'a' + 'A') : byte; }
bool has_capital(std::string_view text) { return std::ranges::any_of(text, is_upper); }
bool has_small_letter(std::string_view text) { return std::ranges::any_of(text, is_lower); }

/// Reads from left to right. Each `take_` member returns whether the rest began with what it knows.
class SequenceGrammar {
 public:
  SequenceGrammar(std::string_view typed, const SequenceDialect& dialect)
      : typed_(typed),
        rest_(typed),
        dialect_(dialect),
        is_dna_(dialect.content == Content::dna),
        has_capitals_(has_capital(typed)),
        has_caret_(is_one_of('^', typed)) {}

  PastedSequence parse() && {
    static const Notation genbank_frame(R"( *(?:ORIGIN +)?(\d+ .*?)(?://)? *)");
    static const Notation quotes(R"( *["“](.+)["”] *)");
    unwrap(quotes);
    unwrap(genbank_frame);
    if (!is_dna_) unwrap_peptide();
    while (!rest_.empty()) {
      const bool is_taken = (is_dna_ && take_end_of_oligo()) || take_letters() || take_count() ||
                            take_class() ||
                            (is_dna_ ? take_modification_of_oligo() : take_modification_of_peptide()) ||
                            take_parenthesis() || take_separator();
      if (!is_taken) refuse_sign();
    }
    end_word(false);
    if (!groups_.empty()) refuse("(", "which is not closed");
    check_words();
    check_end_marks();
    if (text_.empty() && result_.problem.empty()) result_.problem = "has no letter of a sequence";
    if (!is_verbatim_) result_.runs.clear();
    if (result_.is_turned) turn();
    result_.text = std::move(text_);
    return std::move(result_);
  }

 private:
  static constexpr u64 no_unit = ~u64{0};

  [[nodiscard]] char next(u64 ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }
  [[nodiscard]] char previous() const { return rest_.data() == typed_.data() ? '\0' : *(rest_.data() - 1); }
  [[nodiscard]] char any_letter() const { return is_dna_ ? 'N' : 'X'; }
  [[nodiscard]] bool follows_base() const { return is_one_of(capital_of(previous()), "ACGTUI"); }

  /// Passes over what is no part of the sequence. No count may follow it.
  bool drop(std::string_view start) {
    if (start.empty()) return false;
    rest_.remove_prefix(start.size());
    result_.is_bare = false;
    unit_ = no_unit;
    return true;
  }

  bool refuse(std::string_view culprit, const Message& cause) {
    if (result_.problem.empty()) result_.problem = message("holds {}, {}", excerpt(culprit), cause);
    rest_.remove_prefix(rest_.size());
    return true;
  }

  bool unwrap(const Notation& wrapper) {
    const NotationMatch found = wrapper.spans(rest_);
    if (!found || found.part.size() == rest_.size()) return false;
    rest_ = found.part;
    result_.is_bare = false;
    return true;
  }

  void unwrap_peptide() {
    static const Notation dotted(R"( *(?:[A-Za-z_*-]|\[[A-Z-]+\])\.(.{4,})\.(?:[A-Za-z_*-]|\[[A-Z-]+\]) *)");
    static const Notation enclosed(R"( *(?:_|\([A-Z-]\))(.{2,})(?:_(?:\.\d)?|\([A-Z-]\)) *)");
    static const Notation front(
        R"( *(?:(?:Ac|Acetyl|H2N|H₂N|NH2|Biotin|FITC|Fmoc|Boc)~|n\[[\d.+-]+\]|<[^<>]+>|\{\w+:[^{}]+\}|\.(\()))");
    static const Notation free_amine(R"(H~[A-Z][A-Za-z])");
    static const Notation back(
        R"((?:~(?:(?:CO)?NH[2₂]|(?:CO)?OH|amide)|c\[[\d.+-]+\]|\.\([A-Z][a-z][^()]*\)|/\d+|\+\++) *$)");
    static const Notation names(
        fmt::format(R"( *(?:(?:{0})~? *[A-Z][a-z][a-z]|(?i:(?:{0})(?:~| )(?:{0})\b)))", residue_names));
    static const Notation open_ms(R"( *\.(\([A-Z][a-z].*)\. *)");
    unwrap(open_ms);
    is_flanked_ = (!is_one_of('.', dialect_.extra_letters) && unwrap(dotted)) || unwrap(enclosed);
    // Comet's n and c for the termini could be residues in a peptide of small letters.
    if (has_capitals_) {
      while (const NotationMatch group = front.starts(rest_))
        drop(group.whole.substr(0, group.whole.size() - group.part.size()));
      if (const NotationMatch group = back.within(rest_)) {
        rest_.remove_suffix(group.whole.size());
        result_.is_bare = false;
      }
      if (const NotationMatch group = free_amine.starts(rest_))
        drop(group.whole.substr(0, group.whole.size() - 2));
    }
    has_residue_names_ = static_cast<bool>(names.starts(rest_));
  }

  /// 5' and 3' marks, bare dyes, and REBASE's distances to a cut.
  bool take_end_of_oligo() {
    static const Notation front_mark(R"('?([53]) ?(?:' *~?|~))");
    static const Notation back_mark(R"( *~? *([53])')");
    static const Notation bare_back_mark(R"(~'?([53])\b)");
    static const Notation front_dye(fmt::format("(?i)(?:{}|p) *~", dye_names));
    static const Notation later_dye(fmt::format(R"((?i) *~ *(?:{})\b)", dye_names));
    static const Notation distances(R"(\(-?\d+/-?\d+\))");
    static const Notation sentence_end(R"([.,;] *)");
    if (next() == '(') return drop(distances.starts(rest_).whole) && close();
    if (text_.empty()) {
      if (drop(front_dye.starts(rest_).whole) || drop(leading_side_label(rest_))) return true;
      const NotationMatch mark = front_.whole.empty() ? front_mark.starts(rest_) : NotationMatch();
      if (mark) front_ = mark;
      return drop(mark.whole);
    }
    if (is_letter(next())) return false;
    if (const NotationMatch dye = later_dye.starts(rest_)) return end_word(false) && drop(dye.whole);
    if (back_) return drop(sentence_end.spans(rest_).whole);
    back_ = back_mark.starts(rest_);
    // With no mark in front, -3 may end a range, as in N1-3.
    if (!back_ && front_) back_ = bare_back_mark.starts(rest_);
    return back_ && end_word(false) && drop(back_.whole) && close();
  }

  /// After what can only stand at an end, no letter may follow.
  bool close(std::string_view by = "") {
    if (!text_.empty()) closed_by_ = by;
    return true;
  }

  void begin_unit() {
    if (closed_by_ && closed_by_->empty()) refuse(rest_, "after its end");
    if (closed_by_) refuse_modification(*closed_by_);
    if (word_ == nullptr) word_ = rest_.data();
    unit_ = text_.size();
  }

  void add_letter(char letter, u64 typed_size = 1) {
    const auto place = static_cast<u64>(rest_.data() - typed_.data());
    auto& runs = result_.runs;
    if (runs.empty() || place - runs.back().in_typed != text_.size() - runs.back().in_text)
      runs.push_back({text_.size(), place});
    begin_unit();
    text_ += capital_of(letter);
    rest_.remove_prefix(std::min<u64>(typed_size, rest_.size()));
  }

  bool take_letters() {
    if (is_one_of(capital_of(next()), dialect_.extra_letters) && !(is_flanked_ && next() == '*')) {
      add_letter(next());
    } else if (next() == '.' && dialect_.is_read && is_dna_) {
      add_letter('N');
    } else if (is_letter(next())) {
      is_dna_ ? take_base() : take_residue();
    } else {
      return false;
    }
    return true;
  }

  void take_base() {
    const bool is_methyl = next() == 'm' && is_one_of(next(1), "456") && is_one_of(next(2), "AC");
    const bool is_prefix =
        is_one_of(next(), "dfmr") && (is_one_of(next(1), "ACGTU") || (next(1) == '(' && text_.empty()));
    if (is_methyl || (is_prefix && !dialect_.is_read && prefixes_are_sugars())) {
      drop(rest_.substr(0, is_methyl ? 2 : 1));
    } else if (!is_one_of(capital_of(next()), nucleotide_letters)) {
      static const Notation short_word(R"([A-Za-z][A-Za-z\d]{1,7}\b)");
      const std::string_view word =
          short_word.starts({word_ != nullptr ? word_ : rest_.data(), rest_.data() + rest_.size()}).whole;
      const bool is_name = !word.empty() && word != typed_ && word.data() + word.size() > rest_.data();
      refuse(is_name ? word : rest_.substr(0, 1),
             fmt::format("{} is no base, and this index holds DNA; take out any name or dye",
                         is_name ? fmt::format("in which '{}'", next()) : "which"));
    } else {
      add_letter(next());
    }
  }

  /// The m of mG and the r of rA name sugars in an order form, but are codes in a primer such as GTGyCAGCmG.
  bool prefixes_are_sugars() {
    static const Notation chemistry(
        R"((?:[dfmr][ACGTU] ?){2}|[*+]|/[35i]\w|f[ACGTU]|\([dmr][ACGTU]|^[dr]\()");
    static const Notation small_code(R"([acgtuyswkbhvn]|[dmr](?:[^ACGTU]|$))");
    if (!has_sugars_) {
      has_sugars_ = static_cast<bool>(chemistry.within(typed_));
      if (!*has_sugars_ && !small_code.within(typed_)) {
        refuse(rest_.substr(0, 2),
               "which may be one modified base, or a code and a base; write capitals alone");
      }
    }
    return has_sugars_ == true;
  }

  void take_residue() {
    static const Notation prefixed(R"((?:p[STY]|ox[MW]|(?:ac|me|ub)[KR]|camC))");
    if (has_residue_names_) {
      static const std::string in_alphabet_order = lower_case(residue_names) + '|';
      const std::size_t place = in_alphabet_order.find(lower_case(rest_.substr(0, 3)) + '|');
      if (place % 4 != 0) refuse(rest_.substr(0, 3), "which names no residue; write one letter for each");
      is_verbatim_ = result_.is_bare = false;
      add_letter(static_cast<char>('A' + place / 4), 3);
    } else if (const NotationMatch found =
                   is_lower(next()) && !is_lower(previous()) ? prefixed.starts(rest_) : NotationMatch()) {
      refuse(found.whole, "which may be one modified residue, or several; write capitals alone");
    } else {
      add_letter(next());
    }
  }

  bool take_count() {
    static const Notation count(R"(\d+|[₀-₉]+|\{\d+\}|\(\d+\))");
    static const Notation range(R"(\{\d*,\d*\}|\(\d+(?:,|~)\d+\)|\d+~\d+(?:[^\d]|$))");
    static const Notation before_mark(R"(\d+~[53]')");
    static const Notation sole_residue(R"([A-Za-z]\d+)");
    if (unit_ == no_unit) return false;
    if (const NotationMatch found = range.starts(rest_);
        found && !before_mark.starts(rest_) && !(front_ && is_digit(next())))
      return refuse(found.whole, "a range of lengths; give a pattern for each length");
    const NotationMatch found = count.starts(rest_);
    if (!found) return false;
    const u64 times = typed_number(found.whole);
    const bool is_of_run = capital_of(previous()) == any_letter() || previous() == ')' || !groups_.empty();
    // A plain number may be part of a name, a peptide's charge or a mass. [AGAT]12 is a tandem repeat to
    // some.
    bool is_sure = true;
    if (is_digit(next())) {
      is_sure = is_of_run ||
                (times > 1 && (is_dna_ ? previous() != ']' : static_cast<bool>(sole_residue.spans(typed_))));
      // After an oligo, it may be an end mark that has lost its prime.
      constexpr u64 shortest_oligo = 8;
      if (!is_of_run && words_.empty() && (rest_ == "3" || rest_ == "5") && text_.size() >= shortest_oligo)
        is_sure = false;
    } else if (next() == '(' && !is_dna_) {
      if (times == 0) return drop(found.whole);  // MaxQuant's probability of a site.
      is_sure = is_of_run || times == 1 || is_one_of(previous(), "]}") || next(found.whole.size()) == '-' ||
                !words_.empty();
    }
    if (!is_sure)
      return refuse(found.whole,
                    fmt::format("which may be no count; write {{{}}} if it is one, or take it out", times));
    const u64 size = text_.size() - unit_;
    const bool is_in_range = times > 0 && times - 1 <= max_repeated_letters;
    if (is_in_range) repeated_ += (times - 1) * size;
    if (!is_in_range || repeated_ > max_repeated_letters) {
      return refuse(found.whole,
                    fmt::format("but a count is 1 or more, and counts may add {} letters at most",
                                max_repeated_letters));
    }
    for (u64 copy = 1; copy < times; ++copy) text_ += text_.substr(unit_, size);
    is_verbatim_ = is_verbatim_ && times == 1;
    return drop(found.whole);
  }

  bool take_class() {
    static const Notation of_bases(
        R"(\[\^?(?:(?:[ACGTUN] ?[/,|]? ?)+|(?:[acgtun] ?[/,|]? ?)+|[A-Z][/,|]?[A-Z]?|[a-z][/,|]?[a-z]?)\])"
        R"(|\((?i:[ACGTU](?:[/|][ACGTU])+)\))");
    static const Notation of_residues(
        R"(\[\^?(?:(?:[A-Z] ?[/,|]? ?)+|(?:[a-z] ?[/,|]? ?)+)\]|\([A-Z](?:[/|][A-Z])+\)|\{[A-Z]+\})");
    if (!is_one_of(next(), "[({")) return false;
    const std::string_view found = (is_dna_ ? of_bases : of_residues).starts(rest_).whole;
    if (found.empty()) return false;
    if (!is_dna_ && ((has_small_letter(found) && found[1] != '^' && has_capitals_) || found == "[TMT]" ||
                     (previous() == 'C' && found == "[CAM]") || (previous() == 'K' && found == "[GG]"))) {
      return false;
    }
    std::string members;
    for (char letter = 'A'; letter <= 'Z'; ++letter) {
      if (std::ranges::count(found, letter, capital_of) == 0) continue;
      if (is_dna_ && !is_one_of(letter, nucleotide_letters)) return false;
      members += letter;
    }
    static const Notation reagent(R"(\[(?:CAM|NEM|IAA|MMTS|ITRAQ|SILAC)\])");
    if (!is_dna_ && (reagent.spans(found) || members == "OX"))
      return refuse(
          found, "which may be a modification or a choice; take it out, or put commas between the residues");
    begin_unit();
    text_ += (found[0] == '{' || found[1] == '^' ? "[^" : "[") + members + ']';
    rest_.remove_prefix(std::min(found.size(), rest_.size()));
    is_verbatim_ = false;
    return true;
  }

  bool refuse_modification(std::string_view typed) {
    return refuse(typed, fmt::format("which may stand for a {0}; write that {0} in its place, or take it out",
                                     is_dna_ ? "base" : "residue"));
  }

  bool take_modification_of_oligo() {
    static const Notation modified_base(R"(\[[+dfmr]([ACGTU])\]|/[35i]deoxyI/)");
    static const Notation mixed_base(R"(\(N\d?:(?:[1-9]\d|0[1-9]){4}\))");
    static const Notation enclosed(R"(/[\w.-]+/|\[(?:[\w.+-]| )+\]|\((?:[\w.-]| )+\))");
    static const Notation dye(fmt::format(R"((?i).[35i]?(?:{}|tam|btn|dig|aby|amc\d+).)", dye_names));
    static const Notation name(R"(/[35].{2,}/|.*[EFJLOPQXZefjlopqxz].*)");
    static const Notation of_base(
        R"(.*(?:[a-z\dF-][ACGTUI].|(?i:ampr|purin|nitind|dsp|inosin|uridin|cytosin|diam|abasic).*))");
    if (next() == '+' && is_one_of(capital_of(next(1)), "ACGTU") && capital_of(previous()) != 'N' &&
        previous() != ']')
      return drop(rest_.substr(0, 1));
    if (next() == '*')
      return (follows_base() || (is_one_of(previous(), "/]") && !text_.ends_with(']'))) &&
             drop(rest_.substr(0, 1));
    if (!is_one_of(next(), "/[(")) return false;
    for (const NotationMatch& base : {modified_base.starts(rest_), mixed_base.starts(rest_)}) {
      if (!base) continue;
      const u64 place = next() == '(' ? 1 : base.whole.size() - 2;
      drop(rest_.substr(0, place));
      add_letter(next(), base.whole.size() - place);
      return true;
    }
    const std::string_view found = enclosed.starts(rest_).whole;
    if (found.empty()) return false;
    if (dye.spans(found)) return end_word(false) && drop(found);
    const bool is_name = found.size() > 4 && name.spans(found);
    if ((is_name || found[0] == '/' || found[0] == '[') && of_base.spans(found))
      return refuse_modification(found);
    return is_name && end_word(false) && drop(found) && close(found);
  }

  bool take_modification_of_peptide() {
    static const Notation enclosed(
        R"(\[(?:[^\[\]]|\[[^\[\]]*\])+\](?:\^\d)?\??|\((?:[^()]|\([^()]*\))+\)|[+-]\d+\.\d+|\+\d+)");
    static const Notation name(R"([+-].*|.(?:[+-]?[\d.]+|ox|ac|ph|de|me|gl|ca|cam|CAM|TMT|GG|)"
                               R"(.*(?:[A-Z][a-z]|[a-z]{5}|[:#]|[+-]\d|\d[a-z]).*|TMT\w+).(?:\^\d)?\??)");
    static const Notation of_residue(fmt::format(
        R"(.(?:[dDL]~?)?(?:{}|Nle|Aib|Orn|Cit|Hyp|Abu|Da[bp]|Sar|[a-z]+[A-Z])(?:[/|,].*)?.)", residue_names));
    if (is_one_of(next(), "*#@")) {
      // SEQUEST marks a modified residue so, and a translation ends in a star.
      return (is_one_of(previous(), "CKMNQRSTY") || rest_ == "*") && drop(rest_.substr(0, 1));
    }
    const std::string_view found = enclosed.starts(rest_).whole;
    if (found.empty() || (found[0] == '(' && !has_capitals_)) return false;
    if (of_residue.spans(found)) return refuse_modification(found);
    return name.spans(found) && drop(found);
  }

  bool take_parenthesis() {
    if (next() == '(') {
      begin_unit();
      groups_.push_back(text_.size());
      return rest_.empty() || drop(rest_.substr(0, 1));
    }
    if (next() != ')' || groups_.empty() || groups_.back() == text_.size()) return false;
    drop(rest_.substr(0, 1));
    const u64 start = groups_.back();
    groups_.pop_back();
    unit_ = start;
    // ProForma puts the residues that may bear a modification in parentheses.
    if (take_count() || (!is_dna_ && next() == '[' && take_modification_of_peptide())) return true;
    return refuse('(' + text_.substr(start) + ')',
                  "with no count; a repeat is written as (CAG)10, and a choice as [CT]");
  }

  bool take_separator() {
    static const Notation dashes(R"( *(~+) *)");
    static const Notation spaces(R"( +)");
    static const Notation position(R"((\d+)(?: |$))");
    static const Notation cut(R"([\^↓↑▼▲])");
    if (const NotationMatch found = dashes.starts(rest_)) {
      // Several dashes are a gap of an alignment.
      return end_word(found.part.size() == first_character(found.part).size) && drop(found.whole);
    }
    if (const NotationMatch found = spaces.starts(rest_)) return end_word(false) && drop(found.whole);
    if (const NotationMatch found = position.starts(rest_); found && word_ == nullptr)
      return is_position(typed_number(found.part)) && drop(found.whole);
    if (!is_dna_)
      return rest_ == "." && !words_.empty() && end_word(false) && drop(rest_);  // As PROSITE ends.
    if (next() == '_') return has_caret_ && drop(rest_.substr(0, 1));
    return drop(cut.starts(rest_).whole);
  }

  /// Whether a number that stands apart counts the letters, as in GenBank, EMBL and BLAST.
  bool is_position(u64 number) {
    constexpr u64 block = 10;
    const auto [last_number, last_size] = std::exchange(last_position_, {number, text_.size()});
    if (text_.empty() || number == 0) return text_.empty();
    if (last_number == 0) {
      const bool may_end_line = text_.size() % block == 0 || std::ranges::none_of(rest_, is_letter);
      return number == text_.size() ||
             (may_end_line && text_.size() >= block && text_.back() != any_letter());
    }
    const u64 step = std::max(number, last_number) - std::min(number, last_number);
    return step + 1 - (text_.size() - last_size) <= 2;
  }

  bool end_word(bool is_before_dash) {
    if (word_ != nullptr) words_.push_back({{word_, rest_.data()}, is_before_dash});
    word_ = nullptr;
    return true;
  }

  void check_words() {
    const std::string_view word = has_residue_names_ ? "" : first_doubtful_word(words_, dialect_.content);
    if (!word.empty())
      refuse(word, "which may be a name or a dye; take it out, or join it to the other letters");
  }

  void check_end_marks() {
    result_.is_turned = front_.part == "3" || back_.part == "5";
    if (front_ && front_.part == back_.part) refuse(back_.whole, "at both ends; one is 5', and the other 3'");
    if (front_.whole == "3-" && !back_)
      refuse(front_.whole, "which may be no end mark; write 3'-, or take it out");
  }

  void turn() {
    std::ranges::reverse(text_);
    for (auto open = std::ranges::find(text_, ']'); open != text_.end();
         open = std::find(open, text_.end(), ']')) {
      const auto end = std::find(open, text_.end(), '[') + 1;
      std::reverse(std::exchange(open, end), end);
    }
  }

  void refuse_sign() {
    static const Notation enclosed(R"(\[[^\]]*\]|\{[^}]*\}|\d+)");
    const NotationMatch whole = enclosed.starts(rest_);
    refuse(whole ? whole.whole : rest_.substr(0, first_character(rest_).size),
           describe_stray_sign(rest_, any_letter(), text_.empty()));
  }

  std::string_view typed_;
  std::string_view rest_;
  SequenceDialect dialect_;
  bool is_dna_;
  bool has_capitals_;
  bool has_caret_;
  PastedSequence result_;
  std::string text_;

  /// Where in the text the item starts that a count would repeat, and each open group.
  u64 unit_ = no_unit;
  std::vector<u64> groups_;
  u64 repeated_ = 0;
  bool is_verbatim_ = true;

  /// Where the word that is being read starts, if it has a letter yet.
  const char* word_ = nullptr;
  std::vector<SequenceWord> words_;
  /// The last number that stood apart, and the text's size there.
  std::pair<u64, u64> last_position_;

  NotationMatch front_;
  NotationMatch back_;
  std::optional<std::string_view> closed_by_;
  std::optional<bool> has_sugars_;
  bool is_flanked_ = false;
  bool has_residue_names_ = false;
};

}  // namespace

PastedSequence parse_pasted(std::string_view typed, const SequenceDialect& dialect) {
  static const Notation file_name(R"((?i).*\w\.(?:txt|f[anq]a?|fast[aq]|[ct]sv|jsonl?|xlsx?|list|gz))");
  PastedSequence pasted = SequenceGrammar(typed, dialect).parse();
  if (!pasted.problem.empty() && file_name.spans(typed))
    pasted.problem = message("looks like a file's name; to search for the patterns in a file, give {}",
                             option("pattern_file", "FILE"));
  return pasted;
}

std::optional<std::string> parse_sequence(std::string_view typed, Content content) {
  PastedSequence pasted = parse_pasted(typed, {content});
  if (!pasted.problem.empty()) return std::nullopt;
  return std::move(pasted.text);
}

}  // namespace psidx::detail
