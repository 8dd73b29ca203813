#pragma once

#include <functional>

#include "index/csa/csa.hpp"
#include "index/text_copy/text_copy.hpp"

namespace psidx::detail {

/// Fills `out` with the indexed bytes from position `first` on. What it gives for a terminator is ignored.
/// Several threads may call it at once.
using TextReader = std::function<void(u64 first, std::span<char> out)>;

/// The copy of the text that `csa` indexes. Its bytes depend on that text alone.
///
/// It is left out where it would dwarf the index, as for a collection of near copies, and for DNA in which
/// other letters than A, C, G and T are strewn all over. `read` is asked for each position once, and for a
/// sample of up to 6 MiB before that. Text that does not compress is read twice.
TextCopy copy_text(const Csa& csa, Content content, const TextReader& read, unsigned threads);

/// The most memory that `copy_text` takes for so many positions, its result included.
u64 memory_to_copy_text(Content content, u64 size);

}  // namespace psidx::detail
