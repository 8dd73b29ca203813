#pragma once

/// Strings that may be written in many ways, and the search for all of those ways at once.
///
///     Café, with neither case nor form    {C c} {a A} {f F} {é É e´ E´}
///
/// The search goes left from the last part, and branches at each. A branch ends as soon as the text lacks it,
/// so the time follows the ways that occur, and not the product of the parts' sizes.

#include <string>
#include <vector>

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// The ways to write one part. None is empty, and none ends in another.
using Alternatives = std::vector<std::string>;
/// The strings that take one alternative of each part.
using Variants = std::vector<Alternatives>;

/// The differences that a search overlooks.
struct Equivalence {
  /// An ASCII letter matches its two ASCII cases, and any other by Unicode's simple case folding.
  bool ignore_case = false;
  /// Each character, with its marks, matches as it is, in NFC and in NFD.
  bool normalize = false;
};

/// Takes the first part off `text`, which is not empty: a character, or under `normalize` a cluster.
Alternatives take_alternatives(std::string_view& text, Equivalence equivalence);

/// Appends a part, and joins it to the last if neither leaves a choice.
void append_part(Variants& variants, const Alternatives& part);

Variants variants_of(std::string_view text, Equivalence equivalence);

/// The rows that start with one variant.
struct VariantRows {
  RowRange rows;
  u64 length = 0;
  u32 source = 0;  ///< Which of the batch it is a variant of.
};

/// The variants that occur, each once, in an order that depends on the batch alone.
std::vector<VariantRows> find_variants(const Csa& csa, std::span<const Variants> batch);

}  // namespace psidx::detail
