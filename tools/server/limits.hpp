/// What one request, and all of them together, may take. docs/serve.md states each.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

namespace psidx::server::limits {

inline constexpr std::size_t header_bytes = std::size_t{32} << 10;
inline constexpr std::size_t body_bytes = std::size_t{1} << 20;
inline constexpr std::size_t answer_bytes = std::size_t{64} << 20;
/// Of all the answers that clients have yet to read.
inline constexpr std::size_t unsent_bytes = std::size_t{256} << 20;

inline constexpr std::size_t connections = 256;
inline constexpr std::size_t running_queries = 16;
inline constexpr std::size_t waiting_queries = 64;
/// For a whole request to arrive, from the last answer on, and for an answer to be read.
inline constexpr std::chrono::seconds time_to_ask{30};
inline constexpr std::chrono::seconds time_to_read{120};

inline constexpr std::size_t patterns = 10'000;
inline constexpr std::uint64_t context = 10'000;
inline constexpr std::uint64_t usual_rows = 1'000;
inline constexpr std::uint64_t rows = 100'000;

}  // namespace psidx::server::limits
