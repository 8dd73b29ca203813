#pragma once

/// How a mapped file that is not in the page cache gets read.
///
/// Left alone, the system answers each page fault with a long read, so one query of a few hundred scattered
/// pages reads tens of megabytes, and waits for each piece in turn. A cold file is therefore read by single
/// pages. Batches already say which addresses they will need, through `prefetch`, and while a file is cold
/// that also starts the page's read, so that the reads overlap.
///
/// Long reads are cheaper by the byte. So once the work has come to a fair share of the file, the system
/// takes over again, unless the files are larger than the memory, where long reads would only push each
/// other out.

#include <cstddef>
#include <cstdint>
#include <span>

namespace psidx::detail {

/// Starts to read a mapping by single pages.
void begin_paging(std::span<const std::byte> mapping);

/// Must come before a mapping's end. It does nothing to memory that is not being paged.
void end_paging(const std::byte* mapping);

/// Announces work that will touch about so many scattered pages, so that large work gets long reads from its
/// start.
void expect_pages(const std::byte* mapping, std::uint64_t pages);

/// While it lives, a mapping that is being paged gets long reads, as a pass over much of it in order wants.
class LongReads {
 public:
  explicit LongReads(const std::byte* mapping);
  LongReads(const LongReads&) = delete;
  LongReads& operator=(const LongReads&) = delete;
  ~LongReads();

 private:
  const std::byte* mapping_;
};

/// The same for a pass over all of a mapping, which also has it read into huge pages where the file system
/// can. They stay so in the cache, and make every later batch of queries up to a tenth faster.
class WholePass {
 public:
  explicit WholePass(std::span<const std::byte> mapping);
  WholePass(const WholePass&) = delete;
  WholePass& operator=(const WholePass&) = delete;
  ~WholePass();

 private:
  std::span<const std::byte> mapping_;
  LongReads long_reads_;
  bool was_paged_;
};

/// Whether `prefetch` is to call `request_page`.
///
/// The answer can change, but a stale one only loses or wastes a hint. Declaring it constant lets the
/// compiler ask once in a function, and drop every test of it from a kernel that has seen it false.
[[gnu::const]] bool is_paging() noexcept;

/// Starts to read the page at `address`, if that lies in a mapping that is being paged.
[[gnu::cold]] void request_page(const void* address) noexcept;

}  // namespace psidx::detail
