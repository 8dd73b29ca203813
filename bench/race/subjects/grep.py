"""psidx grep against ripgrep on the plain file: from a rare literal to none."""

from collections.abc import Iterator

from race import jobs
from race.contest import Contest, Results
from race.pages import figure, table
from race.workspace import Workspace

PACKAGES = ("ripgrep",)
EXPRESSIONS = (r"kvm_arch_\w+_ioctl\(", "spin_lock_irqsave", "struct", "[0-9a-f]{16}")


def contests(work: Workspace) -> Iterator[Contest]:
    for expression in EXPRESSIONS:
        yield jobs.grep(work.corpus("source"), expression, ("balanced", "fast"))


def tables(results: Results) -> dict[str, str]:
    rows = (
        [f"`{expression}`", f"{result['ripgrep'].lines:,}", *(figure(1e3 * each.cost.wall) for each in result.values())]
        for expression, result in zip(EXPRESSIONS, results.values(), strict=True)
    )
    return {"grep": table(["expression", "lines", "`balanced`", "`fast`", "ripgrep"], rows)}
