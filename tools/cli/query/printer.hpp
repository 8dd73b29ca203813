#pragma once

#include <functional>
#include <optional>

#include "frame/console.hpp"
#include "frame/header_option.hpp"
#include "service/format/row_writer.hpp"
#include "service/sink.hpp"

namespace psidx::cli {

/// Prints what a query gives.
class Printer : public service::Sink {
 public:
  explicit Printer(Console& console) : console_(console), out_(console.out()) {}

  void begin(const service::Columns& columns) override;
  void take_rows(const service::Rows& rows, const service::Batch& batch) override;
  void take_text(std::string_view text) override { out_.write_text(text); }
  void take_picture(std::string_view svg) override;
  void take_note(const Message& note) override;
  std::string spelled(const Message& message) const override;

  /// After a run that succeeded, since one with no rows still has a header.
  void finish() { header.print(console_, columns_); }

  HeaderOption header;
  std::function<void(std::string_view svg)> save_picture;

 protected:
  Console& console_;
  Output& out_;

 private:
  service::Columns columns_;
  std::optional<service::RowWriter> writer_;
};

}  // namespace psidx::cli
