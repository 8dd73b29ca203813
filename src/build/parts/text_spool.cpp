#include "build/parts/text_spool.hpp"

#include <unistd.h>

#include <cerrno>

#include "store/scratch_file.hpp"

namespace psidx::detail {

void TextSpool::skip_string(u64 length) {
  assert(held().empty());
  ends_.push_back(skipped_ + length);
  skipped_ += length + 1;
}

void TextSpool::append(std::string_view bytes) {
  // Small enough to stay clear of a mapping of its own, which each write would make anew.
  constexpr u64 write_size = u64{1} << 16;
  pending_.append({reinterpret_cast<const u8*>(bytes.data()), bytes.size()});
  if (pending_.size() > (file_.is_open() ? write_size : memory_limit_)) move_to_file();
}

void TextSpool::end_string() {
  ends_.push_back(held().end);
  const char terminator_place = 0;
  append({&terminator_place, 1});
}

void TextSpool::move_to_file() {
  if (pending_.empty()) return;
  if (!file_.is_open()) file_ = create_scratch_file(folder_);
  file_.write(std::as_bytes(std::span<const u8>(pending_)), scratch_file_name(folder_));
  in_file_ += pending_.size();
  pending_ = {};
}

void TextSpool::read(u64 first, std::span<u8> out) const {
  assert(first >= held().begin && first + out.size() <= held().end);
  u64 offset = first - skipped_;
  std::span<u8> rest = out;
  while (offset < in_file_ && !rest.empty()) {
    const ssize_t got = pread(file_.number(), rest.data(), rest.size(), static_cast<off_t>(offset));
    if (got < 0 && errno == EINTR) continue;
    if (got == 0) errno = EIO;
    if (got <= 0) throw_system_error(scratch_file_name(folder_), "read");
    offset += static_cast<u64>(got);
    rest = rest.subspan(static_cast<u64>(got));
  }
  if (!rest.empty()) std::memcpy(rest.data(), &pending_[offset - in_file_], rest.size());
  if (translation_[0] != translation_[1]) std::ranges::replace(out, translation_[0], translation_[1]);
}

void TextSpool::drop_text() {
  skipped_ = held().end;
  in_file_ = 0;
  file_ = {};
  pending_ = {};
}

void TextWindow::load_around(u64 position) {
  const Range held = text_->held();
  loaded_.begin = position - std::min(position - held.begin, capacity / 8);
  loaded_.end = std::min(loaded_.begin + capacity, held.end);
  text_->read(loaded_.begin, {bytes_.data(), loaded_.size()});
}

}  // namespace psidx::detail
