#pragma once

#include <optional>
#include <string>

#include "frame/command.hpp"
#include "psidx/search/hit_plot.hpp"

namespace psidx::cli {

/// Refuses, before any work is done, a file that cannot be written or must not be replaced.
void check_plot_path(const std::filesystem::path& path);

/// For the end of a title: ", with up to 2 mismatches", or nothing.
std::string with_differences(const SearchOptions& options);

/// locate's --plot. Without the option, it does nothing.
class PlotOption {
 public:
  void declare(Command& command);

  void begin(const Index& index);
  void add_labels(std::span<const std::string_view> labels);
  void add_hits(std::span<const Hit> hits);
  void finish(const SearchOptions& options) const;

 private:
  std::optional<std::string> path_;
  std::optional<HitPlot> plot_;
  std::string index_name_;
  std::string first_label_;
  std::uint64_t label_count_ = 0;
};

}  // namespace psidx::cli
