"""Collections of near copies. The contests that have no place in the table are for a run with --baseline."""

from collections.abc import Iterator
from pathlib import Path

from race import jobs, queries
from race.contest import Contest, Results
from race.pages import figure, paragraph, table
from race.queries import PATTERN_LENGTH
from race.workspace import NEAR_COPIES, Corpus, Workspace


def with_one_hit(work: Workspace, corpus: Corpus) -> Path:
    """Random draws seldom have one hit. The records are of one length, so look where they differ from the first."""

    def variants() -> list[bytes]:
        text, length = corpus.text, int(work.ask("records", corpus.index()).split(maxsplit=2)[1])
        windows = (
            window
            for record in range(length, len(text), length)
            for at in range(0, length - PATTERN_LENGTH, PATTERN_LENGTH)
            if (window := text[record + at : record + at + PATTERN_LENGTH]) != text[at : at + PATTERN_LENGTH]
        )
        return sorted({window for window in windows if b"N" not in window})

    counted = queries.counted(work, corpus.index(), f"{corpus.name}.variants", variants)
    return queries.lines_file(work, f"{corpus.name}.one-hit", lambda: (each for each, hits in counted if hits == 1))


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, NEAR_COPIES):
        yield jobs.size(corpus, ("small", "balanced"))
        yield jobs.locate(work, corpus)
        yield jobs.build(work, corpus)
    for corpus in map(work.corpus, ("outbreak", "pangenome")):
        many, rare = queries.to_locate(work, corpus, 1_000_000)[0], with_one_hit(work, corpus)
        yield jobs.count(work, corpus)
        yield Contest(
            f"{corpus.name} --by-record", jobs.under(jobs.DEFAULT, corpus, "count", "--by-record", "-f", many)
        )
        one_hit_each = jobs.under(jobs.DEFAULT, corpus, "locate", "-f", rare)
        yield Contest(f"{corpus.name} one hit each", one_hit_each, lines=len(queries.lines_in(rare)))
        yield jobs.extract(work, corpus, regions=1000)


def tables(results: Results) -> dict[str, str]:
    rows = {}
    for name in NEAR_COPIES:
        sizes = results[f"{name} size"]
        rows[name] = [
            figure(sizes["balanced"].contest.units / 1e6),
            *(figure(sizes[profile].size / 1e6) for profile in ("balanced", "small")),
            figure(1e9 * results[f"{name} locate"]["balanced"].each),
            figure(results[f"{name} build"]["-t 1"].cost.wall),
        ]
    symbols, size, _, nanoseconds, _ = rows["outbreak20k"]
    headline = (
        f"Similar genomes share their space. A simulated outbreak of 20,000 genomes, {symbols} Mbp in all, **fits in "
        f"{size} MB**, and psidx lists its hits at {nanoseconds} ns each."
    )
    header = ["simulated", "million bases", "index, MB", "`small`, MB", "locate, ns a hit", "build, s"]
    return {
        "near-copies": table(header, ([name, *row] for name, row in rows.items())),
        "near-copies-headline": paragraph(headline),
    }
