#include <fmt/format.h>

#include <cctype>

#include "api/region.hpp"
#include "io/stream/characters.hpp"
#include "psidx/input/nearest_name.hpp"

namespace psidx::detail {
namespace {

/// Reading so many takes a few hundredths of a second.
constexpr u64 most_names_weighed = u64{1} << 20;

/// What UCSC's and Ensembl's names for a chromosome have in common.
std::string bare_chromosome(std::string_view name) {
  std::string bare = lower_case(name);
  if (bare.starts_with("chr")) bare.erase(0, 3);
  return bare == "m" ? "mt" : bare;
}

/// As an accession is of NC_001416.1 and of sp|P69905|HBA_HUMAN, and a file's name of its path.
bool is_part_of(std::string_view part, std::string_view name) {
  const std::size_t at = part.size() < 3 ? std::string_view::npos : name.find(part);
  const auto is_border = [&](std::size_t place) {
    return place >= name.size() || std::isalnum(static_cast<unsigned char>(name[place])) == 0;
  };
  return at != std::string_view::npos && (at == 0 || is_border(at - 1)) && is_border(at + part.size());
}

std::string nearest_record_name(const Collection& collection, const std::string& typed) {
  const std::string bare = bare_chromosome(typed);
  std::string holder;
  NearestName nearest(typed);
  for (const Collection::Member& member : collection.members()) {
    Names::Reader names(member.shard.names);
    for (u64 record = 0;
         record < member.shard.record_count() && member.first_record + record < most_names_weighed;
         ++record) {
      const std::string_view name = names.name(record);
      if (bare_chromosome(name) == bare) return std::string(name);
      if (holder.empty() && is_part_of(typed, name)) holder = name;
      nearest.consider(name);
    }
  }
  return holder.empty() ? nearest.best() : holder;
}

}  // namespace

std::string UnknownName::describe(const Collection& collection) const {
  const std::string nearest = nearest_record_name(collection, name_);
  return fmt::format("no record is named '{}'; {}'psidx records' lists the names", name_,
                     nearest.empty() ? "" : fmt::format("did you mean '{}'? ", nearest));
}

}  // namespace psidx::detail
