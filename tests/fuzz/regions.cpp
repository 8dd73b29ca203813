#include <algorithm>

#include "fuzz/targets.hpp"
#include "psidx/build/build.hpp"
#include "psidx/error.hpp"

namespace psidx::fuzz {
namespace {

const Index& awkward_names() {
  static const Index index = [] {
    IndexBuilder builder;
    for (const char* name : {"s", "s", "s:1-2", "H*01:02", "{t}", "t}", "{", ":", "1-2", "u:"}) {
      builder.add_sequence(name, std::string(1500, 'A') + "CGT");
    }
    return builder.add_sequence("empty", "").finish();
  }();
  return index;
}

void regions(std::string_view input) {
  const Index& index = awkward_names();
  Region region;
  try {
    region = index.region(input, [](Severity, std::string_view) {});
  } catch (const ArgumentError&) {
    return;
  }
  const std::string name = index.name(region.record);
  const std::uint64_t length = index.length(region.record);
  expect(input.starts_with(name) || input.starts_with("{" + name + "}"), "the record is the one named");
  expect(region.end <= length && (region.start < region.end || length == 0), "a region lies in its record");
  if (length == 0) return;
  const std::string plainly =
      "{" + name + "}:" + std::to_string(region.start + 1) + "-" + std::to_string(region.end);
  expect(index.region(plainly) == region, "braces name any region");
}

const Target regions_target("regions", regions);

}  // namespace
}  // namespace psidx::fuzz
