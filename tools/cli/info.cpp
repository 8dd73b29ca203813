#include "info.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "frame/command.hpp"
#include "psidx/index/index.hpp"
#include "psidx/index/info.hpp"
#include "psidx/words/word_index.hpp"
#include "service/format/json.hpp"
#include "verify_option.hpp"

namespace psidx::cli {
namespace {

/// One line for people, and one member for JSON.
struct Fact {
  std::string key;
  std::string value;
  bool is_number = true;
};

Fact number_fact(std::string key, std::uint64_t value) { return {std::move(key), std::to_string(value)}; }
Fact text_fact(std::string key, std::string_view value) {
  return {std::move(key), std::string(value), false};
}

std::string_view name_of_kind(StoredKind kind) {
  if (kind == StoredKind::index) return "index";
  return kind == StoredKind::words ? "words" : "permutation";
}

std::vector<Fact> facts_of_index(const IndexInfo& info) {
  return {text_fact("content", to_string(info.content)),
          number_fact("shards", info.shards.size()),
          number_fact("records", info.records),
          number_fact("symbols", info.symbols),
          number_fact("alphabet_size", info.alphabet_size),
          number_fact("strict_runs", info.strict_runs),
          text_fact("profile", info.profile),
          text_fact("psi_encoder", info.psi_encoder),
          number_fact("sample", info.sample),
          text_fact("kernel", info.kernel),
          {"bits_per_symbol", fmt::format("{:.4f}", info.bits_per_symbol())}};
}

std::vector<Fact> facts_of_words(const WordIndexInfo& info) {
  std::vector<Fact> facts{number_fact("records", info.records), number_fact("words", info.words),
                          number_fact("distinct_words", info.distinct_words),
                          number_fact("text_bytes", info.text_bytes),
                          number_fact("tokenizer", info.tokenizer)};
  if (!info.unicode_version.empty()) facts.push_back(text_fact("unicode_version", info.unicode_version));
  return facts;
}

std::vector<Fact> facts_of(const std::string& path, const FileInfo& file) {
  constexpr OpenOptions as_it_is{.verify = false};
  std::vector<Fact> facts{text_fact("path", path), text_fact("kind", name_of_kind(file.kind)),
                          number_fact("format_version", file.format_version)};
  if (file.kind == StoredKind::index) {
    std::ranges::move(facts_of_index(Index::open(path, as_it_is).info()), std::back_inserter(facts));
  } else if (file.kind == StoredKind::words) {
    std::ranges::move(facts_of_words(WordIndex::open(path, as_it_is).info()), std::back_inserter(facts));
  }
  facts.push_back(number_fact("bytes", file.bytes));
  return facts;
}

void print_info_as_json(const std::vector<Fact>& facts, const FileInfo& file, Buffer& out) {
  service::JsonStream stream{&out};
  service::JsonWriter json(stream);
  json.StartObject();
  for (const Fact& fact : facts) {
    if (fact.is_number) {
      service::write_string(json, fact.key);
      json.RawValue(fact.value.data(), fact.value.size(), rapidjson::kNumberType);
    } else {
      service::write_member(json, fact.key, fact.value);
    }
  }
  json.Key("parts");
  json.StartObject();
  for (const FileInfo::Part& part : file.parts) {
    service::write_string(json, part.name);
    json.Uint64(part.bytes);
  }
  json.EndObject();
  json.EndObject();
  out.append('\n');
}

/// A bar of up to 32 cells, to an eighth of a cell.
std::string share_bar(double share) {
  constexpr std::array<std::string_view, 8> eighths{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const auto length = static_cast<std::size_t>(share * 32 * 8);
  std::string bar;
  for (std::size_t cell = 0; cell < length / 8; ++cell) bar += "█";
  return bar.append(eighths[length % 8]);
}

void print_info_for_people(const std::vector<Fact>& facts, FileInfo file, Console& console) {
  for (Fact fact : facts) {
    std::ranges::replace(fact.key, '_', ' ');
    console.out().append(fmt::format("{:<17}{}\n", fact.key, printable(fact.value)));
  }
  console.out().append('\n');
  console.out().append(
      console.paint(Colour::bold, fmt::format("{:<17}{:>14}{:>8}", "part", "bytes", "share")));
  console.out().append('\n');
  std::ranges::stable_sort(file.parts, std::greater(), &FileInfo::Part::bytes);
  for (const FileInfo::Part& part : file.parts) {
    if (part.bytes == 0) break;
    const double share = static_cast<double>(part.bytes) / static_cast<double>(file.bytes);
    const std::string bar = share_bar(share);
    console.out().append(fmt::format("{:<17}{:>14}{:>7.1f}%{}\n", printable(part.name), part.bytes,
                                     100 * share,
                                     bar.empty() ? bar : "  " + console.paint(Colour::cyan, bar)));
  }
}

struct InfoArguments {
  std::string path;
  OpenOptions opening;
};

void declare_info(Command& command) {
  auto& arguments = command.make<InfoArguments>();
  command.operand("INDEX", arguments.path, "A psidx file of any kind, or a folder of shards");
  declare_verify_option(command, arguments.opening);
  command.describe("Shows what the index holds, and draws where its bytes go. --json gives one object.");
  command.example("psidx info genome.psidx", "Look at an index");
  command.example("psidx info genome.psidx --json | jq .bits_per_symbol", "Take one figure");
  command.runs([&](Console& console) {
    if (arguments.opening.verify) verify_file(arguments.path);
    const FileInfo file = describe_file(arguments.path);
    if (console.json()) {
      print_info_as_json(facts_of(arguments.path, file), file, console.out());
    } else {
      print_info_for_people(facts_of(arguments.path, file), file, console);
    }
  });
}

const Subcommand info_subcommand(Topic::inspect, "info", "Show what an index holds, and where its bytes go",
                                 declare_info);

}  // namespace

std::string named_info_as_json(const std::string& path, const std::string& name) {
  const FileInfo file = describe_file(path);
  std::vector<Fact> facts = facts_of(path, file);
  facts.front() = text_fact("name", name);
  Buffer out;
  print_info_as_json(facts, file, out);
  out.drop_last();
  return std::string(out.view());
}

}  // namespace psidx::cli
