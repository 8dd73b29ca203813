#include "construction/text_spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "store/atomic_file.hpp"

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
  if (!file_.is_open()) create_file();
  file_.write(std::as_bytes(std::span<const u8>(pending_)), file_name());
  in_file_ += pending_.size();
  pending_ = {};
}

std::string TextSpool::file_name() const {
  return "a temporary file in " + folder_.string() + " (see --tmp)";
}

void TextSpool::create_file() {
  file_ = Descriptor(open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file_.is_open()) return;
  const DeferredSignals until_unlinked;
  std::string name = folder_ / ".psidx-XXXXXX";
  file_ = Descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (!file_.is_open()) throw_system_error(file_name(), "create");
  unlink(name.c_str());
}

void TextSpool::read(u64 first, std::span<u8> out) const {
  assert(first >= held().begin && first + out.size() <= held().end);
  u64 offset = first - skipped_;
  std::span<u8> rest = out;
  while (offset < in_file_ && !rest.empty()) {
    const ssize_t got = pread(file_.number(), rest.data(), rest.size(), static_cast<off_t>(offset));
    if (got < 0 && errno == EINTR) continue;
    if (got == 0) errno = EIO;
    if (got <= 0) throw_system_error(file_name(), "read");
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
