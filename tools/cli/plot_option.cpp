#include "plot_option.hpp"

#include <fmt/format.h>

#include "psidx/error.hpp"

namespace psidx::cli {

void check_plot_path(const std::filesystem::path& path) {
  if (path.extension() != ".svg" && path.extension() != ".SVG")
    throw ArgumentError(path.string() + ": --plot draws SVG: give a name that ends in .svg");
  if (std::error_code unknown;
      path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), unknown))
    throw ArgumentError(path.string() + ": its folder does not exist");
  check_plot_output(path);
}

std::string with_differences(const SearchOptions& options) {
  if (options.edits > 0)
    return fmt::format(", with up to {} edit{}", options.edits, options.edits == 1 ? "" : "s");
  if (options.mismatches == 0) return "";
  return fmt::format(", with up to {} mismatch{}", options.mismatches, options.mismatches == 1 ? "" : "es");
}

void PlotOption::declare(Command& command) {
  command.option("--plot", "FILE", store(path_),
                 "Also draw the hits' density along the records, in FILE.svg");
}

void PlotOption::begin(const Index& index) {
  if (!path_) return;
  check_plot_path(*path_);
  plot_.emplace(index);
  index_name_ = index.path().string();
}

void PlotOption::add_labels(std::span<const std::string_view> labels) {
  if (label_count_ == 0 && !labels.empty()) first_label_ = labels.front();
  label_count_ += labels.size();
}

void PlotOption::add_hits(std::span<const Hit> hits) {
  if (plot_) plot_->add(hits);
}

void PlotOption::finish(const SearchOptions& options) const {
  if (!path_ || !plot_) return;
  std::string title = label_count_ == 1 ? first_label_ : fmt::format("{} patterns", label_count_);
  if (!options.pam.empty()) title += " beside " + options.pam;
  title += " in " + index_name_ + with_differences(options);
  if (options.max_hits != SearchOptions{}.max_hits)
    title += fmt::format(" (--max-hits {})", options.max_hits);
  plot_->save(*path_, title);
}

}  // namespace psidx::cli
