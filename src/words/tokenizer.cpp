#include "words/tokenizer.hpp"

#include "base/unicode.hpp"
#include "base/varint.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

constexpr bool is_ascii_word_byte(char byte) { return is_letter(byte) || (byte >= '0' && byte <= '9'); }

}  // namespace

Tokenizer::Tokenizer() {
  Buffer<char> version;
  version.append(detail::unicode_version());
  unicode_ = Array<char>(std::move(version));
}

Role Tokenizer::role_of(u32 code) const {
  const Role role = table_ ? table_->role(code) : current_role(code);
  return role == Role::unspaced_letter && rules_ == Rules::runs_of_letters ? Role::letter : role;
}

template <class Predicate>
std::string_view Tokenizer::take_while(std::string_view& text, Predicate holds) const {
  std::size_t length = 0;
  while (length < text.size()) {
    if (is_ascii(text[length])) {
      if (!holds(is_ascii_word_byte(text[length]) ? Role::letter : Role::separator)) break;
      ++length;
    } else {
      const Character character = first_character(text.substr(length));
      if (!holds(role_of(character.code))) break;
      length += character.size;
    }
  }
  return take_bytes(text, length);
}

Token Tokenizer::take_token(std::string_view& text) const {
  const std::string_view separator =
      take_while(text, [](Role role) { return role == Role::separator || role == Role::mark; });
  std::optional<Role> first;
  return {separator, take_while(text, [&](Role role) {
            if (first) return role == Role::mark || (role == Role::letter && first == Role::letter);
            first = role;
            return true;
          })};
}

void Tokenizer::fold_case(std::string_view word, std::string& folded) const {
  folded.clear();
  while (!word.empty()) {
    if (const char byte = word.front(); is_ascii(byte)) {
      folded.push_back(is_upper(byte) ? static_cast<char>(byte - 'A' + 'a') : byte);
      word.remove_prefix(1);
    } else {
      const auto [code, size] = first_character(word);
      for (const char32_t each : table_ ? table_->folded(code) : folded_fully(code))
        append_utf8(each, folded);
      word.remove_prefix(size);
    }
  }
}

std::vector<std::string> Tokenizer::folded_words(std::string_view phrase) const {
  std::vector<std::string> words;
  for (Token token = take_token(phrase); !token.word.empty(); token = take_token(phrase)) {
    fold_case(token.word, words.emplace_back());
  }
  return words;
}

void Tokenizer::fields(Archive& archive) {
  if (archive.version() < 2) {
    rules_ = Rules::runs_of_letters;
    unicode_ = {};
    return;
  }
  archive.field("rules", rules_);
  archive.require_known(rules_ == Rules::runs_of_letters || rules_ == Rules::unspaced_letters_apart,
                        "tokenizer");
  archive.field("unicode", unicode_);
  archive.field("characters", table_);
}

std::size_t settled_length(std::string_view text) {
  while (!text.empty() && (!is_ascii(text.back()) || is_ascii_word_byte(text.back()))) text.remove_suffix(1);
  return text.size();
}

}  // namespace psidx::detail
