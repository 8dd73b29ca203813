#include "io/stream/file_name.hpp"

#include <algorithm>
#include <initializer_list>

#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

bool has_extension(std::string_view path, std::initializer_list<std::string_view> extensions) {
  const std::size_t dot = path.rfind('.');
  return dot != std::string_view::npos &&
         std::ranges::count(extensions, lower_case(path.substr(dot + 1))) > 0;
}

std::string_view without_compression(std::string_view path) {
  while (is_named_as_compressed(path)) path = path.substr(0, path.rfind('.'));
  return path;
}

}  // namespace

bool is_named_as_compressed(std::string_view path) {
  return has_extension(path, {"gz", "gzip", "bgz", "bgzf", "bz2", "xz", "lzma", "zst", "zstd"});
}

std::string extension_of(std::string_view path) {
  const std::string_view name = without_compression(path.substr(path.rfind('/') + 1));
  const std::size_t dot = name.rfind('.');
  return dot == std::string_view::npos ? "" : lower_case(name.substr(dot + 1));
}

InputFormat format_named_by(std::string_view path) {
  path = without_compression(path);
  if (has_extension(path, {"fa", "fasta", "fna", "faa", "ffn", "frn", "fas", "fsa", "mfa", "afa"})) {
    return InputFormat::fasta;
  }
  if (has_extension(path, {"fq", "fastq"})) return InputFormat::fastq;
  if (has_extension(path, {"jsonl", "ndjson"})) return InputFormat::jsonl;
  return InputFormat::automatic;
}

std::optional<Content> alphabet_named_by(std::string_view path) {
  path = without_compression(path);
  if (has_extension(path, {"faa", "pep", "aa"})) return Content::protein;
  if (has_extension(path, {"fna", "ffn", "frn"})) return Content::dna;
  return std::nullopt;
}

std::string file_stem(std::string_view path) {
  if (path == "-") return "stdin";
  const std::string_view name = without_compression(path.substr(path.rfind('/') + 1));
  const std::size_t dot = name.rfind('.');
  std::string stem(dot == 0 ? name : name.substr(0, dot));
  std::ranges::replace_if(stem, is_space, '_');
  return stem;
}

}  // namespace psidx::detail
