#include "query/printer.hpp"

#include <algorithm>

#include "frame/flag_spelling.hpp"

namespace psidx::cli {

void Printer::begin(const service::Columns& columns) {
  columns_ = columns;
  writer_.emplace(columns, console_.json());
  if (std::ranges::any_of(columns, &service::Column::is_matrix)) header.require();
}

void Printer::take_rows(const service::Rows& rows, const service::Batch& batch) {
  constexpr std::size_t rows_between_flushes = 128;
  if (!writer_) return;
  header.print(console_, columns_);
  for (std::size_t first = 0; first < rows.size(); first += rows_between_flushes) {
    writer_->write(out_, rows, first, std::min(first + rows_between_flushes, rows.size()), batch.labels);
    out_.flush_if_full();
  }
}

void Printer::take_picture(std::string_view svg) {
  out_.flush();
  save_picture(svg);
}

void Printer::take_note(const Message& note) {
  out_.flush();
  console_.note(note);
}

std::string Printer::spelled(const Message& message) const { return with_flags(message); }

}  // namespace psidx::cli
