#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>

#include "store/read_checker.hpp"
#include "support/files.hpp"

namespace psidx::test {

/// While it lives, files of any size are checked by page, whatever that costs. The system's count of
/// reclaimed pages, which other programs move, is replaced by one that the test sets.
class ChecksByPage {
 public:
  ChecksByPage() {
    set_reclaimed_pages(0);
    detail::page_check_policy() = {
        .smallest_file = 0, .page_cost = 0, .look_cost = 0, .counters = counters_.c_str()};
  }
  ChecksByPage(const ChecksByPage&) = delete;
  ChecksByPage& operator=(const ChecksByPage&) = delete;
  ~ChecksByPage() { detail::page_check_policy() = {}; }

  void set_reclaimed_pages(int count) const {
    write_file(counters_, "pgscan_file 0\npgsteal_file " + std::to_string(count) + "\n");
  }

 private:
  TemporaryFolder folder_;
  std::string counters_ = folder_.path("vmstat");
};

/// Changes a file in place.
inline void overwrite_at(const std::string& path, std::uint64_t offset, std::string_view bytes) {
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  file.seekp(static_cast<std::streamoff>(offset));
  file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
}

}  // namespace psidx::test
