#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/pattern_files/pattern_source.hpp"

namespace psidx::detail {

/// Pairs of primers, from a file that has a row or a record for each primer. Their names tell which belong
/// together, wherever they lie, so the file is read whole.
class PairedPrimers final : public PatternSource {
 public:
  PairedPrimers(std::unique_ptr<PatternSource> primers, std::string name, PatternReading& reading)
      : primers_(std::move(primers)), name_(std::move(name)), reading_(&reading) {}

  void read(PatternBatch& batch) override;

 private:
  std::unique_ptr<PatternSource> primers_;
  std::string name_;
  PatternReading* reading_;
};

}  // namespace psidx::detail
