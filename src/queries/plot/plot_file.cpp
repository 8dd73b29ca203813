#include "psidx/search/plot_file.hpp"

#include "api/handle.hpp"
#include "queries/plot/svg.hpp"

namespace psidx {

void save_plot(const std::filesystem::path& path, std::string_view svg, const Index& index) {
  detail::plot_output(path, detail::paths_of(index)).write(svg);
}

}  // namespace psidx
