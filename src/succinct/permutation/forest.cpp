#include "succinct/permutation/forest.hpp"

#include <numeric>

namespace psidx::detail {

Forest::Forest(std::vector<u64> degrees) {
  do {
    degrees = add_tier(degrees);
  } while (!degrees.empty());
}

std::vector<u64> Forest::add_tier(std::span<const u64> degrees) {
  Tier& tier = tiers_.emplace_back();
  tier.size = degrees.size();
  tier.roots = tier.size - std::accumulate(degrees.begin(), degrees.end(), u64{0});
  const UnaryDegrees unary(degrees);
  const CodedDegrees coded(degrees);
  tier.degrees = unary;
  // Coded degrees are several times slower, so they must save a tenth.
  if (10 * stored_bytes(coded) < 9 * stored_bytes(unary)) tier.degrees = coded;

  std::vector<u64> first_child(tier.size + 1, tier.size);
  std::exclusive_scan(degrees.begin(), degrees.end(), first_child.begin(), tier.roots);
  std::array<u64, stride> widths{};
  u64 levels = 0;
  for (u64 first = 0; first < tier.size; first = first_child[first])
    widths[levels++ % stride] += first_child[first] - first;
  if (tiers_.size() == 1) height_ = std::max<u64>(levels, 1) - 1;
  if (levels <= 2 * stride) return {};

  const auto below = [&](u64 node, u64 steps) {
    for (; steps > 0; --steps) node = first_child[node];
    return node;
  };
  std::vector<u64> here;
  std::vector<u64> next;
  std::vector<u64> next_degrees;
  const auto first_marked = static_cast<u64>(std::ranges::min_element(widths) - widths.begin());
  for (u64 first = below(0, first_marked); first < tier.size; first = below(first, stride)) {
    here.push_back(first);
    next.push_back(next_degrees.size());
    for (u64 node = first; node < first_child[first]; ++node)
      next_degrees.push_back(below(node + 1, stride) - below(node, stride));
  }
  next.push_back(next_degrees.size());
  tier.marked_here = SparseSet(tier.size, here);
  tier.marked_next = SparseSet(next.back() + 1, next);
  return next_degrees;
}

Range Forest::Tier::clamp(Range nodes) const {
  const u64 end = std::min(nodes.end, size);
  return {std::min(nodes.begin, end), end};
}

u64 Forest::Tier::parent(u64 node) const {
  return std::min(std::visit([&](const auto& code) { return code.owner(node - roots); }, degrees), size - 1);
}

Range Forest::Tier::children(Range nodes) const {
  return std::visit(
      [&](const auto& code) {
        return clamp({roots + code.children_before(nodes.begin), roots + code.children_before(nodes.end)});
      },
      degrees);
}

std::optional<u64> Forest::Tier::to_next(u64 node) const {
  const SparseSet::Element level = marked_here.predecessor(node);
  const u64 mapped = marked_next[level.index] + (node - level.value);
  if (node < level.value || mapped >= marked_next[level.index + 1]) return std::nullopt;
  return mapped;
}

u64 Forest::Tier::from_next(u64 node) const {
  const SparseSet::Element level = marked_next.predecessor(node);
  return std::min(marked_here[level.index] + (node - level.value), size - 1);
}

Forest::Climb Forest::climb(u64 tier, u64 node, u64 steps) const {
  const Tier& here = tiers_[tier];
  bool may_jump = tier + 1 < tiers_.size();
  for (u64 taken = 0; steps > 0 && node >= here.roots && taken < 3 * stride; ++taken) {
    if (const auto marked = may_jump && steps >= stride ? here.to_next(node) : std::nullopt) {
      const Climb jump = climb(tier + 1, *marked, steps / stride);
      node = here.from_next(jump.node);
      steps = jump.steps_left * stride + steps % stride;
      may_jump = false;
    } else {
      node = here.parent(node);
      --steps;
    }
  }
  return {node, steps};
}

Range Forest::descend(u64 tier, Range nodes, u64 steps) const {
  const Tier& here = tiers_[tier];
  bool may_jump = tier + 1 < tiers_.size();
  for (u64 taken = 0; steps > 0 && !nodes.empty() && taken < 3 * stride; ++taken) {
    if (const auto marked = may_jump && steps >= stride ? here.to_next(nodes.begin) : std::nullopt) {
      const Range jump = descend(tier + 1, {*marked, *marked + nodes.size()}, steps / stride);
      const u64 first = here.from_next(jump.begin);
      nodes = here.clamp({first, first + jump.size()});
      steps %= stride;
      may_jump = false;
    } else {
      nodes = here.children(nodes);
      --steps;
    }
  }
  return nodes;
}

void Forest::Tier::fields(Archive& archive) {
  archive.field("size", size);
  archive.field("roots", roots);
  archive.field("degrees", degrees);
  archive.field("marked_here", marked_here);
  archive.field("marked_next", marked_next);
  archive.require(
      roots <= size && size <= std::visit([](const auto& code) { return code.capacity(); }, degrees),
      "has too few degrees for its nodes");
}

void Forest::fields(Archive& archive) {
  u64 count = tiers_.size();
  archive.field("height", height_);
  archive.field("tiers", count);
  archive.require(count >= 1 && count <= max_tiers, "has too few or too many tiers");
  tiers_.resize(count);
  for (u64 tier = 0; tier < count; ++tier) archive.field(std::to_string(tier), tiers_[tier]);
  archive.require(height_ <= size(), "is higher than it has nodes");
}

}  // namespace psidx::detail
