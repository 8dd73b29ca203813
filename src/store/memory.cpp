#include "store/memory.hpp"

#include <sys/mman.h>

#include <cstring>
#include <limits>
#include <new>

namespace psidx::detail {
namespace {

constexpr std::size_t smallest_mapping = std::size_t{1} << 18;

std::byte* checked_mapping(void* address, std::size_t bytes) {
  if (address == MAP_FAILED) throw std::bad_alloc();
  madvise(address, bytes, MADV_HUGEPAGE);
  return static_cast<std::byte*>(address);
}

}  // namespace

Memory::~Memory() {
  if (allocated_ >= smallest_mapping) {
    munmap(data_, allocated_);
  } else {
    operator delete(data_, std::align_val_t{cache_line});
  }
}

void Memory::grow(std::size_t bytes) {
  if (bytes <= capacity()) return;
  if (bytes > std::numeric_limits<std::size_t>::max() / 2) throw std::bad_alloc();
  bytes += read_slack;

  if (allocated_ >= smallest_mapping) {
    data_ = checked_mapping(mremap(data_, allocated_, bytes, MREMAP_MAYMOVE), bytes);
    allocated_ = bytes;
    return;
  }
  Memory larger;
  if (bytes >= smallest_mapping) {
    larger.data_ = checked_mapping(
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), bytes);
  } else {
    larger.data_ = static_cast<std::byte*>(operator new(bytes, std::align_val_t{cache_line}));
    std::memset(larger.data_, 0, bytes);
  }
  larger.allocated_ = bytes;
  if (data_ != nullptr) std::memcpy(larger.data_, data_, capacity());
  *this = std::move(larger);
}

}  // namespace psidx::detail
