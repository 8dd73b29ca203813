#include "store/file_writer.hpp"

#include "store/atomic_file.hpp"
#include "store/page_checksums.hpp"
#include "store/table.hpp"

namespace psidx::detail {
namespace {

/// The page cache keeps what is written in large aligned pieces in huge pages, which map many times faster.
constexpr u64 write_piece = u64{4} << 20;

std::vector<TableEntry> table_for(const FieldList& fields) {
  std::vector<TableEntry> table;
  for (const FieldList::Field& field : fields.entries()) {
    table.push_back({.name = field.name,
                     .is_section = !field.is_number,
                     .is_optional = field.is_optional,
                     .value = field.is_number ? field.number : field.bytes.view.size(),
                     .checksum = checksum(field.bytes.view)});
  }
  return table;
}

template <class Emit>
void emit_file(FileKind kind, const FieldList& fields, Emit emit) {
  std::vector<TableEntry> table = table_for(fields);
  const std::string encoded = encode_table(table);
  Buffer<std::byte> front(sizeof(FileHeader));
  front.append(std::as_bytes(std::span(encoded)));
  const u64 body_size = place_sections(table, front.size()) + read_slack;
  auto& header = *new (front.data()) FileHeader{.kind = kind,
                                                .file_size = body_size + page_checksums_size(body_size),
                                                .entry_count = table.size(),
                                                .table_bytes = encoded.size(),
                                                .body_size = body_size};
  header.checksum = header_checksum(front);
  PageChecksumWriter pages(header.checksum);
  const auto emit_body = [&](std::span<const std::byte> bytes) {
    pages.add(bytes);
    emit(bytes);
  };
  emit_body(front);

  static constexpr std::array<std::byte, std::max(cache_line, read_slack)> zeros{};
  u64 end = front.size();
  for (const u64 section : sections_in_file_order(table)) {
    emit_body(std::span(zeros).first(table[section].offset - end));
    emit_body(fields.entries()[section].bytes.view);
    end = table[section].offset + table[section].value;
  }
  emit_body(std::span(zeros).first(read_slack));
  emit(std::move(pages).finish());
}

}  // namespace

u64 write_fields(AtomicFile& file, FileKind kind, const FieldList& fields, const OnBytes& on_bytes) {
  const Buffer<std::byte> piece(write_piece);
  u64 total = 0;
  emit_file(kind, fields, [&](std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
      const u64 filled = total % write_piece;
      const u64 taken = std::min<u64>(bytes.size(), write_piece - filled);
      std::memcpy(&piece[filled], bytes.data(), taken);
      bytes = bytes.subspan(taken);
      total += taken;
      if (total % write_piece != 0) continue;
      file.write(piece);
      if (on_bytes) on_bytes(write_piece);
    }
  });
  file.write({piece.data(), total % write_piece});
  return total;
}

Array<std::byte> file_image(FileKind kind, const FieldList& fields) {
  Buffer<std::byte> image;
  emit_file(kind, fields, [&](std::span<const std::byte> bytes) { image.append(bytes); });
  return Array<std::byte>(std::move(image));
}

}  // namespace psidx::detail
