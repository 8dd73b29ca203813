#pragma once

/// Makes this machine's file system behave as others do. The test program defines a few functions of the C
/// library itself, so the psidx that is linked into it calls those, under sanitizers too.

namespace psidx::test {

enum class Fault {
  none,
  no_unnamed_files,
  no_links,
  no_folder_sync,
  /// As for any user but root, of a file that is another's.
  no_change_of_owner,
};

/// The fault holds while this lives.
class Faulty {
 public:
  explicit Faulty(Fault fault);
  Faulty(const Faulty&) = delete;
  Faulty& operator=(const Faulty&) = delete;
  ~Faulty();

  /// Whether any call has met the fault.
  [[nodiscard]] static bool was_met();
};

}  // namespace psidx::test
