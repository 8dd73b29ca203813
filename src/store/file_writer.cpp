#include "store/file_writer.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "psidx/error.hpp"
#include "store/atomic_file.hpp"

namespace psidx::detail {
namespace {

/// The page cache keeps what is written in large aligned pieces in huge pages, which map many times faster.
constexpr u64 write_piece = u64{4} << 20;

constexpr u64 aligned_to_line(u64 offset) { return (offset + cache_line - 1) / cache_line * cache_line; }

Buffer<std::byte> header_and_table(FileKind kind, const FieldList& fields) {
  const u64 count = fields.entries().size();
  Buffer<std::byte> front(sizeof(FileHeader));
  u64 offset = sizeof(FileHeader) + count * sizeof(TableEntry);
  for (const FieldList::Field& field : fields.entries()) {
    TableEntry entry{.value = field.number};
    if (field.name.size() >= entry.name.size())
      throw Error("cannot store '" + field.name + "': the name is too long");
    field.name.copy(entry.name.data(), field.name.size());
    if (!field.is_number) {
      entry.offset = offset;
      entry.value = field.bytes.view.size();
      entry.checksum = checksum(field.bytes.view);
      offset = aligned_to_line(offset + entry.value);
    }
    front.append(std::as_bytes(std::span(&entry, 1)));
  }
  auto& header =
      *new (front.data()) FileHeader{.kind = kind, .file_size = offset + read_slack, .entry_count = count};
  header.checksum = header_checksum(front);
  return front;
}

template <class Emit>
void emit_file(FileKind kind, const FieldList& fields, Emit emit) {
  static constexpr std::array<std::byte, std::max(cache_line, read_slack)> zeros{};
  emit(header_and_table(kind, fields));
  for (const FieldList::Field& field : fields.entries()) {
    const u64 size = field.bytes.view.size();
    emit(field.bytes.view);
    emit(std::span(zeros).first(aligned_to_line(size) - size));
  }
  emit(std::span(zeros).first(read_slack));
}

bool starts_with_magic(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  auto start = decltype(file_magic){};
  return file.is_open() && read(file.number(), start.data(), start.size()) > 0 && start == file_magic;
}

}  // namespace

void check_output(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs,
                  bool force) {
  namespace fs = std::filesystem;
  const std::string name = output.string();
  std::error_code ignored;
  if (fs::exists(output, ignored)) {
    if (!fs::is_regular_file(output, ignored))
      throw ArgumentError(name + ": the output is not a regular file");
    for (const fs::path& input : inputs) {
      if (fs::equivalent(output, input == "-" ? "/dev/stdin" : input, ignored)) {
        throw ArgumentError(name + ": the output is also an input; name another with -o");
      }
    }
    if (!force && fs::file_size(output, ignored) != 0 && !starts_with_magic(output)) {
      throw ArgumentError(name + ": exists and is not a psidx file; pass --force to replace it");
    }
  }
  const AtomicFile trial(output);
}

u64 write_file(const std::filesystem::path& path, FileKind kind, const FieldList& fields) {
  AtomicFile file(path);
  const Buffer<std::byte> piece(write_piece);
  u64 total = 0;
  emit_file(kind, fields, [&](std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
      const u64 filled = total % write_piece;
      const u64 taken = std::min<u64>(bytes.size(), write_piece - filled);
      std::memcpy(&piece[filled], bytes.data(), taken);
      bytes = bytes.subspan(taken);
      total += taken;
      if (total % write_piece == 0) file.write(piece);
    }
  });
  file.write({piece.data(), total % write_piece});
  file.commit();
  return total;
}

Array<std::byte> file_image(FileKind kind, const FieldList& fields) {
  Buffer<std::byte> image;
  emit_file(kind, fields, [&](std::span<const std::byte> bytes) { image.append(bytes); });
  return Array<std::byte>(std::move(image));
}

}  // namespace psidx::detail
