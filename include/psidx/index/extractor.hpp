#pragma once

#include <memory>
#include <span>

#include "psidx/index/index.hpp"

namespace psidx {

/// `Index::extract_many`, for regions that come in many batches. It keeps from each to the next the table
/// through which much text is read, and weighs the work of them all. It is for one thread at a time.
class Extractor {
 public:
  /// `threads` is as in SearchOptions.
  explicit Extractor(const Index& index, unsigned threads = 0);
  Extractor(Extractor&& other) noexcept;
  Extractor& operator=(Extractor&& other) noexcept;
  ~Extractor();

  /// Says that every record will be asked for, in order, so that the first batch is as quick as the last.
  void expect_all();
  void extract_many(std::span<const Region> regions, const Index::PieceHandler& handler);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
