#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "psidx/input/notice.hpp"

namespace psidx::detail {

/// Why a file or a folder is not read.
enum class Omission { hidden, ignored, binary, link, glob, repeat, generated, documentation, special };

/// Counts what the choice among files leaves out.
class Omissions {
 public:
  void add(Omission reason, bool is_folder);

  /// One note, with the option that lets each kind in.
  void report(const NoticeHandler& on_notice) const;

  /// Throws the InputError that says why `place` has nothing to read.
  [[noreturn]] void refuse(std::string_view place) const;

 private:
  struct Count {
    std::uint64_t files = 0;
    std::uint64_t folders = 0;
  };

  [[nodiscard]] Message summary() const;

  std::map<Omission, Count> counts_;
};

}  // namespace psidx::detail
