#pragma once

#include <atomic>
#include <memory>
#include <mutex>

namespace psidx::detail {

class UnpackedPsi;

/// Where the readers of a Ψ find its unpacked inverse, for as long as some call keeps that alive. It owns
/// nothing, and a copy starts empty.
class UnpackedSlot {
 public:
  UnpackedSlot() = default;
  UnpackedSlot(const UnpackedSlot& /*other*/) noexcept {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): nothing is taken from the other.
  UnpackedSlot& operator=(const UnpackedSlot& /*other*/) noexcept {
    table_.reset();
    return *this;
  }
  ~UnpackedSlot() = default;

  /// Null if there is none.
  [[nodiscard]] std::shared_ptr<const UnpackedPsi> get() {
    if (!was_set_.load(std::memory_order_acquire)) return nullptr;
    const std::scoped_lock lock(mutex_);
    std::shared_ptr<const UnpackedPsi> table = table_.lock();
    was_set_.store(table != nullptr, std::memory_order_relaxed);
    return table;
  }
  void set(const std::shared_ptr<const UnpackedPsi>& table) {
    const std::scoped_lock lock(mutex_);
    table_ = table;
    was_set_.store(true, std::memory_order_release);
  }

  /// Held while a table is made, so that calls which run side by side make only one.
  std::mutex unpacking;

 private:
  /// It spares light queries the lock.
  std::atomic<bool> was_set_ = false;
  std::mutex mutex_;
  std::weak_ptr<const UnpackedPsi> table_;
};

}  // namespace psidx::detail
