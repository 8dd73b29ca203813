#include "search/pattern/variants.hpp"

#include "base/unicode.hpp"
#include "index/records/letters.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

/// One mark has cases, the Greek iota subscript. A heap of them on one letter stops multiplying here.
constexpr u64 most_cases_of_cluster = 64;

Alternatives cases_of_character(std::string_view bytes, u32 code) {
  if (bytes.size() == 1) {
    const char byte = bytes.front();
    const char other = to_small(byte) == byte ? to_capital(byte) : to_small(byte);
    return other == byte ? Alternatives{{byte}} : Alternatives{{byte}, {other}};
  }
  Alternatives cases;
  for (const u32 each : cases_of(code)) append_utf8(each, cases.emplace_back());
  return cases;
}

Alternatives cases_of_cluster(std::string_view cluster) {
  Alternatives written(1);
  for (Character character; !cluster.empty(); cluster.remove_prefix(character.size)) {
    character = first_character(cluster);
    Alternatives cases = cases_of_character(cluster.substr(0, character.size), character.code);
    if (written.size() * cases.size() > most_cases_of_cluster) cases.resize(1);
    for (const std::string& start : std::exchange(written, {})) {
      for (const std::string& end : cases) written.push_back(start + end);
    }
  }
  return written;
}

}  // namespace

Alternatives take_alternatives(std::string_view& text, Equivalence equivalence) {
  const std::string_view part =
      text.substr(0, equivalence.normalize ? first_cluster_size(text) : first_character(text).size);
  text.remove_prefix(part.size());
  Alternatives forms = equivalence.normalize ? normal_forms(part) : Alternatives{std::string(part)};
  if (!equivalence.ignore_case) return forms;
  Alternatives all;
  for (const std::string& form : forms) {
    for (std::string& each : cases_of_cluster(form)) {
      if (std::ranges::find(all, each) == all.end()) all.push_back(std::move(each));
    }
  }
  return all;
}

void append_part(Variants& variants, const Alternatives& part) {
  if (part.size() == 1 && !variants.empty() && variants.back().size() == 1) {
    variants.back().front() += part.front();
  } else {
    variants.push_back(part);
  }
}

Variants variants_of(std::string_view text, Equivalence equivalence) {
  Variants variants;
  while (!text.empty()) {
    // A run of ASCII has one form, but its last letter may bear the marks that follow.
    const u64 ascii = equivalence.ignore_case ? 0 : count_ascii(text);
    const u64 fixed = ascii == text.size() ? ascii : std::max<u64>(ascii, 1) - 1;
    append_part(variants, fixed > 0 ? Alternatives{std::string(text.substr(0, fixed))}
                                    : take_alternatives(text, equivalence));
    text.remove_prefix(fixed);
  }
  return variants;
}

std::vector<VariantRows> find_variants(const Csa& csa, std::span<const Variants> batch) {
  std::vector<VariantRows> found;
  std::vector<VariantRows> live;
  live.reserve(batch.size());
  for (u32 source = 0; source < batch.size(); ++source) live.push_back({{0, csa.size()}, 0, source});

  std::vector<u64> parents;
  std::vector<RowRange> rows;
  std::vector<std::string_view> strings;
  std::vector<VariantRows> children;
  for (u64 parts_read = 0; !live.empty(); ++parts_read, live.swap(children)) {
    parents.clear();
    rows.clear();
    strings.clear();
    children.clear();
    for (u64 i = 0; i < live.size(); ++i) {
      const Variants& variants = batch[live[i].source];
      if (parts_read == variants.size()) {
        found.push_back(live[i]);
        continue;
      }
      for (const std::string& alternative : variants[variants.size() - 1 - parts_read]) {
        parents.push_back(i);
        rows.push_back(live[i].rows);
        strings.emplace_back(alternative);
      }
    }
    csa.psi().backward_search(rows, strings, csa.alphabet().symbols());
    for (u64 i = 0; i < rows.size(); ++i) {
      // Children share out their parent's rows. Holding them to that keeps a damaged file's tree finite.
      VariantRows& parent = live[parents[i]];
      if (rows[i].empty() || rows[i].size() > parent.rows.size()) continue;
      parent.rows.end -= rows[i].size();
      children.push_back({rows[i], parent.length + strings[i].size(), parent.source});
    }
  }
  return found;
}

}  // namespace psidx::detail
