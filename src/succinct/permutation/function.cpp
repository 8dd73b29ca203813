#include "succinct/permutation/function.hpp"

#include <cmath>
#include <numeric>

namespace psidx::detail {

Function::Function(std::span<const u64> values, const PermutationOptions& options) {
  CycleList cycles(values);
  cycles_ = CycleBounds(cycles.starts);
  std::vector<u64> order = std::move(cycles.elements);
  std::vector<u64> degrees;
  {
    std::vector<bool> is_root(values.size());
    for (const u64 element : order) is_root[element] = true;
    // Each element's children as a linked list, ascending: that leaves runs in the order.
    const u64 none = values.size();
    std::vector<u64> first_child(values.size(), none);
    std::vector<u64> next_sibling(values.size());
    for (u64 element = values.size(); element-- > 0;)
      if (!is_root[element]) next_sibling[element] = std::exchange(first_child[values[element]], element);
    for (u64 node = 0; node < order.size(); ++node) {
      const u64 before = order.size();
      for (u64 child = first_child[order[node]]; child != none; child = next_sibling[child])
        order.push_back(child);
      degrees.push_back(order.size() - before);
    }
  }
  std::vector<u64> counts(degrees.empty() ? 0 : std::ranges::max(degrees) + 1);
  for (const u64 degree : degrees) ++counts[degree];
  degree_entropy_bits_ = static_cast<u64>(std::ceil(entropy(counts) * static_cast<double>(values.size())));
  forest_ = Forest(std::move(degrees));
  elements_ = Encoding(order, options);
}

void Function::power(std::span<u64> elements, u64 k) const {
  elements_.invert(elements);
  for (u64& node : elements) {
    const Forest::Climb climb = forest_.climb(node, k);
    node = climb.steps_left == 0
               ? climb.node
               : CycleBounds::advance(cycles_.around(climb.node), climb.node, climb.steps_left);
  }
  elements_.apply(elements);
}

std::vector<u64> Function::preimages(u64 element, u64 k) const {
  u64 node = element;
  elements_.invert({&node, 1});
  std::vector<u64> found;
  // Says whether there were any. Only a damaged file has more than the size.
  const auto collect = [&](Range nodes) {
    const u64 before = found.size();
    for (u64 each = nodes.begin; each < nodes.end && found.size() < size(); ++each) found.push_back(each);
    return found.size() > before;
  };
  if (node >= forest_.root_count()) {
    collect(forest_.descend({node, node + 1}, k));
  } else {
    // A node at depth d arrives here if its root lies k − d steps back. Depths a lap apart share that root.
    const Range cycle = cycles_.around(node);
    for (u64 first_depth = 0; first_depth <= std::min({k, cycle.size() - 1, forest_.height()});
         ++first_depth) {
      const u64 root = CycleBounds::retreat(cycle, node, k - first_depth);
      Range nodes = forest_.descend({root, root + 1}, first_depth);
      for (u64 left = k - first_depth; collect(nodes) && left >= cycle.size(); left -= cycle.size())
        nodes = forest_.descend(nodes, cycle.size());
    }
  }
  elements_.apply(found);
  std::ranges::sort(found);
  return found;
}

void Function::fields(Archive& archive) {
  archive.field("elements", elements_);
  archive.field("cycles", cycles_);
  archive.field("forest", forest_);
  archive.field("degree_entropy_bits", degree_entropy_bits_);
  archive.require(forest_.size() == size() && forest_.root_count() == cycles_.elements(),
                  "has parts of different sizes");
}

}  // namespace psidx::detail
