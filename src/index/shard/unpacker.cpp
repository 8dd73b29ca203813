#include "index/shard/unpacker.hpp"

#include <new>

#include "index/csa/unpacked_psi.hpp"
#include "psidx/resources.hpp"

namespace psidx::detail {
namespace {

/// Whether tables of `held` bytes, and one more, leave as much memory again.
bool has_room_for_table(u64 bytes, u64 held, u64 free_memory) { return 2 * bytes + held <= free_memory; }

/// Throws std::bad_alloc. Gives null while another call is making the table, rather than wait for that.
PsiUnpacker::Lease shared_table(const Csa& csa, const UnpackingPlan& plan, unsigned threads) {
  UnpackedSlot& slot = csa.unpacked();
  const std::unique_lock lock(slot.unpacking, std::try_to_lock);
  PsiUnpacker::Lease table = slot.get();
  if (table || !lock) return table;
  table = std::make_shared<const UnpackedPsi>(csa.psi(), plan, threads);
  slot.set(table);
  return table;
}

}  // namespace

void PsiUnpacker::expect(u64 member, u64 stretches, u64 symbols) {
  const Shard& shard = collection_->members()[member].shard;
  const Csa& csa = shard.csa;
  if (symbols == 0 || shard.has_copy() || csa.size() == 0) return;
  // A walk starts at the next sample, or at the record's end.
  const u64 approach = std::min(csa.samples().effective_spacing(), csa.size() / csa.string_count()) / 2;
  u64& steps = work_[member].steps;
  steps = std::min(steps + std::min(symbols, max_size) + std::min(stretches, max_size) * approach, max_size);
}

PsiUnpacker::Lease PsiUnpacker::prepare(u64 member) {
  const auto found = work_.find(member);
  if (found == work_.end()) return nullptr;
  Work& work = found->second;
  if (work.table || work.lacks_room) return work.table;
  const Collection::Member& wanted = collection_->members()[member];
  const Csa& csa = wanted.shard.csa;
  const std::optional<UnpackingPlan> plan = plan_unpacking(csa.psi(), work.steps);
  if (!plan) return nullptr;
  work.table = csa.unpacked().get();
  if (work.table) return work.table;

  u64 held = 0;
  for (const auto& [place, other] : work_) held += other.bytes;
  work.lacks_room = !has_room_for_table(plan->bytes, held, available_resources().memory);
  if (work.lacks_room) return nullptr;
  try {
    const LongReads pass(wanted.file.data());
    work.table = shared_table(csa, *plan, threads_);
    if (work.table) work.bytes = plan->bytes;
  } catch (const std::bad_alloc&) {
    work.lacks_room = true;
  }
  return work.table;
}

PsiUnpacker::Lease PsiUnpacker::move_on_to(u64 member) {
  work_.erase(work_.begin(), work_.lower_bound(member));
  return prepare(member);
}

u64 PsiUnpacker::cost_of(const Shard& shard, u64 steps, u64 memory) {
  const std::optional<UnpackingPlan> plan = plan_unpacking(shard.csa.psi(), steps);
  return plan && has_room_for_table(plan->bytes, 0, memory) ? plan->cost_of(steps) : steps;
}

UnpackedForPass::UnpackedForPass(const Csa& csa, u64 memory, unsigned threads) {
  const std::optional<UnpackingPlan> plan = plan_unpacking(csa.psi(), csa.size());
  if (!plan || plan->bytes > memory) return;
  table = shared_table(csa, *plan, threads);
  if (table) bytes = plan->bytes;
}

}  // namespace psidx::detail
