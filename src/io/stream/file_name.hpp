#pragma once

/// What a file's name says about it. Case is ignored.

#include <optional>
#include <string>
#include <string_view>

#include "psidx/index/records.hpp"
#include "psidx/input/input_format.hpp"

namespace psidx::detail {

bool is_named_as_compressed(std::string_view path);

/// In small letters, with no dot, and before any of compression: "a.CSV.gz" gives "csv". Perhaps empty.
std::string extension_of(std::string_view path);

/// FASTA, FASTQ or JSON Lines if the extension, before any of compression, says so; else `automatic`.
InputFormat format_named_by(std::string_view path);

/// Protein for ".faa", DNA for ".fna", and so on.
std::optional<Content> alphabet_named_by(std::string_view path);

/// The name without folders and extension, as one word: "data/E coli.fa.gz" gives "E_coli".
std::string file_stem(std::string_view path);

}  // namespace psidx::detail
