#pragma once

#include <utility>

#include "frame/command.hpp"
#include "service/format/row_writer.hpp"

namespace psidx::cli {

/// --header, for any command that prints columns.
class HeaderOption {
 public:
  void declare(Command& command) {
    command.flag("--header", is_due_, "Print a first row of the columns' names");
  }

  /// For columns that make no sense without it.
  void require() { is_due_ = true; }
  bool is_due() const { return is_due_; }

  /// Only the first call prints it. JSON needs none, since its keys are the names.
  void print(Console& console, const service::Columns& columns) {
    if (std::exchange(is_due_, false) && !console.json()) service::append_header(console.out(), columns);
  }

 private:
  bool is_due_ = false;
};

}  // namespace psidx::cli
