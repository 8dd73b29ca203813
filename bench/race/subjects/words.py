"""The word index against SQLite's FTS5, on english in records of 100 lines."""

from collections.abc import Iterator

from race import google_benchmark
from race.contest import Contest, Results
from race.pages import figure, table
from race.workspace import Workspace

PACKAGES = ("libsqlite3-dev",)
RARITIES = {"rare": "up to 100", "middling": "up to 10,000", "common": "more"}


def contests(work: Workspace) -> Iterator[Contest]:
    text = f"PSIDX_BENCH_TEXT={work.corpus('english').plain}"
    chosen = "--benchmark_filter=^(race_fts5|extract_words).*lines:100/"
    yield google_benchmark.contest(work, "words", "words_bench", chosen, environment=text)


def tables(results: Results) -> dict[str, str]:
    counters = google_benchmark.counters(results["words"])

    def cell(benchmark: str) -> str:
        return " · ".join(figure(counters[f"race_fts5/{benchmark}/lines:100"][key]) for key in ("psidx_us", "fts5_us"))

    sizes = counters["extract_words/lines:100"]
    ours, theirs = (figure(100 * sizes[key]) for key in ("psidx_size", "fts5_size"))
    rows = ([title, cell(f"phrase_{rarity}"), cell(f"find_{rarity}")] for rarity, title in RARITIES.items())
    times = table(["rarest word's hits", "phrase", "`find`"], rows)
    return {"words": f"{times}\n\nThe index is {ours}% of the text, and FTS5's is {theirs}%."}
