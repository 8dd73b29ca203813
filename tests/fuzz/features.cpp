#include "fuzz/targets.hpp"
#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "psidx/index/region_reader.hpp"

namespace psidx::fuzz {
namespace {

/// The first byte's bits pick the options, and the rest is a file of BED, GFF or VCF.
void features(std::string_view input) {
  static const Index index =
      IndexBuilder().add_sequence("c", "TTGACCATGCAAGGCTTACGATCC").add_sequence("e", "").finish();
  if (input.empty()) return;
  const auto setting = static_cast<unsigned char>(input.front());
  RegionReader reader(index, {.split = (setting & 1) != 0,
                              .keep_going = (setting & 2) != 0,
                              .circular = {.all = (setting & 4) != 0},
                              .on_notice = [](Severity, std::string_view) {}});
  const MemoryFile file(input.substr(1));
  try {
    reader.read_features(file.path(), [&](const NamedRegion& region) {
      for (const Region& part : region.parts) {
        const std::uint64_t length = index.length(part.record);
        expect(part.start <= part.end && (part.circular ? part.start < length : part.end <= length),
               "a part lies in its record");
      }
    });
  } catch (const InputError& error) {
    expect(*error.what() != '\0', "an error says why");
  }
}

const Target features_target("features", features);

}  // namespace
}  // namespace psidx::fuzz
