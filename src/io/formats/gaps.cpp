#include "io/formats/gaps.hpp"

#include "base/format_message.hpp"
#include "io/stream/byte_marks.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// A test of a byte, or of a vector of them.
auto gap_test(bool is_read) {
  return [dot = static_cast<unsigned char>(is_read ? '-' : '.')](auto bytes) {
    return bytes == '-' || bytes == '~' || bytes == dot;  // NOLINT(*-signed-char-misuse): all are ASCII.
  };
}

}  // namespace

bool has_gaps(std::string_view symbols, bool is_read) {
  return count_before(symbols, gap_test(is_read)) < symbols.size();
}

void drop_gaps(std::string& symbols, bool is_read) { std::erase_if(symbols, gap_test(is_read)); }

void fail_at_gaps(std::string_view record) {
  throw InputError(
      message("{} has gaps ('-', '.' or '~'), which a match cannot skip; {} drops them, and {} keeps them",
              record, option("ungap", true), option("ungap", false)));
}

}  // namespace psidx::detail
