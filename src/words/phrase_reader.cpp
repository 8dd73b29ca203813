#include "words/phrase_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "base/varint.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

bool is_ascii_text(std::string_view text) { return count_ascii(text) == text.size(); }

/// A star that touches a word, as in `Murph*`.
bool has_wildcard(std::string_view phrase) {
  const auto is_of_word = [](Character character) { return kind_of(character.code) != CharacterKind::other; };
  for (u64 star = phrase.find('*'); star != std::string_view::npos; star = phrase.find('*', star + 1)) {
    if (star > 0 && is_of_word(last_character(phrase.substr(0, star)))) return true;
    if (star + 1 < phrase.size() && is_of_word(first_character(phrase.substr(star + 1)))) return true;
  }
  return false;
}

/// Such as "9.0.0" and "15.1.0".
bool is_later_version(std::string_view one, std::string_view other) {
  return std::pair(one.find('.'), one) > std::pair(other.find('.'), other);
}

}  // namespace

SoughtPhrase PhraseReader::read(std::string_view phrase, bool normalize) const {
  if (has_wildcard(phrase)) {
    throw ArgumentError(message(
        "'{}' has a wildcard, and a word index finds only whole words; leave out the *, give each word to "
        "'words find' with {} (or {}), or use 'psidx grep'",
        phrase, option("any"), option("none")));
  }
  SoughtPhrase words = read_passage(phrase, normalize);
  if (words.empty()) {
    throw ArgumentError(
        fmt::format("the phrase '{}' has no letter or digit, and a word index finds only words", phrase));
  }
  return words;
}

SoughtPhrase PhraseReader::read_passage(std::string_view passage, bool normalize) const {
  SoughtPhrase words;
  for (const std::string& word : split(passage)) words.push_back(look_up(word, normalize));
  return words;
}

std::vector<std::string> PhraseReader::split(std::string_view phrase) const {
  const Tokenizer& own = text_->tokenizer();
  if (own.rules() == Tokenizer::Rules::runs_of_letters) {
    std::vector<std::string> words = Tokenizer().folded_words(phrase);
    for (const std::string& word : words) {
      for (const std::string& form : normal_forms(word)) {
        if (!buried_words().contains(form)) continue;
        refuse_outdated(phrase, "it takes each run of letters for one word, even in scripts without spaces");
      }
    }
    return words;
  }
  std::vector<std::string> words = own.folded_words(phrase);
  if (!is_ascii_text(phrase) && is_later_version(unicode_version(), own.unicode_version()) &&
      words != Tokenizer().folded_words(phrase)) {
    refuse_outdated(phrase,
                    "it was split by Unicode " + own.unicode_version() + ", which lacks a letter or a case");
  }
  // A damaged table may lack every letter, and the phrase is not to be blamed for that.
  return words.empty() ? Tokenizer().folded_words(phrase) : words;
}

Spellings PhraseReader::look_up(const std::string& word, bool normalize) const {
  const Dictionary& dictionary = text_->words().dictionary();
  const bool has_forms = normalize && !is_ascii_text(word);
  std::vector<std::string> starts{has_forms ? "" : word};
  // A branch ends as soon as no word starts so, and thus only the spellings that occur cost time.
  for (std::string_view rest = word; has_forms && !rest.empty() && !starts.empty();) {
    const std::vector<std::string> forms = normal_forms(take_bytes(rest, first_cluster_size(rest)));
    for (const std::string& start : std::exchange(starts, {})) {
      for (const std::string& form : forms) {
        if (forms.size() == 1 || dictionary.has_start(start + form)) starts.push_back(start + form);
      }
    }
  }
  Spellings runs;
  for (const std::string& spelling : starts) {
    if (const std::optional<u32> run = dictionary.find(spelling)) runs.push_back(*run);
  }
  return runs;
}

const std::unordered_set<std::string>& PhraseReader::buried_words() const {
  std::call_once(has_buried_words_, [&] {
    const Tokenizer newest;
    text_->words().dictionary().for_each([&](std::string_view word) {
      if (is_ascii_text(word)) return;
      const std::vector<std::string> parts = newest.folded_words(word);
      if (parts.size() > 1) buried_words_.insert(parts.begin(), parts.end());
    });
  });
  return buried_words_;
}

void PhraseReader::refuse_outdated(std::string_view phrase, std::string_view cause) const {
  throw ArgumentError(
      fmt::format("{0}: it cannot find every '{1}', since {2}; build it again from its inputs, or with: "
                  "psidx words extract {0} --all --json | psidx words build - --id-field record -o NEW",
                  file_name_, phrase, cause));
}

void refuse_operators(std::string_view term) {
  const Tokenizer tokenizer;
  for (std::string_view rest = term; !rest.empty();) {
    const std::string_view word = tokenizer.take_token(rest).word;
    if (word != "AND" && word != "OR" && word != "NOT") continue;
    throw ArgumentError(
        message("{} is no operator here: a record holds every WORD, one of those after {}, and none of those "
                "after {}. To find the word itself, write '{}'",
                word, option("any"), option("none"), lower_case(word)));
  }
}

}  // namespace psidx::detail
