#pragma once

#include <variant>

#include "permutation/four_runs.hpp"
#include "permutation/wide_tree.hpp"

namespace psidx::detail {

/// The runs encoder: a permutation stored as the merges that would sort its ascending runs.
///
/// Barbay and Navarro (STACS 2009), "Wavelet Tree on Runs". The operations are those of `StrictRuns`.
class Runs {
 public:
  class Builder;
  using Layout = std::variant<WideTree, FourRuns>;

  Runs() = default;
  explicit Runs(Layout layout) : layout_(std::move(layout)) {}

  /// Calls `body` with the layout.
  template <class Body>
  decltype(auto) visit(Body body) const {
    return std::visit(body, layout_);
  }

  void fields(Archive& archive) { archive.field("tree", layout_); }

 private:
  Layout layout_;
};

}  // namespace psidx::detail
