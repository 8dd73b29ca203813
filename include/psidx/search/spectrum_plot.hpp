#pragma once

#include <span>
#include <string>
#include <string_view>

#include "psidx/search/windows.hpp"

namespace psidx {

/// A whole SVG document of a `kmer_histogram`, on two logarithmic scales. The title may hold any bytes.
[[nodiscard]] std::string spectrum_svg(std::span<const KmerBin> histogram, std::string_view title);

}  // namespace psidx
