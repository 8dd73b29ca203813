"""The contests that several subjects hold. Each has an entrant for each profile that it is given."""

import re
from collections.abc import Sequence
from functools import partial

from . import queries
from .contest import BUILT, Contest, Entrant, Word, checksum, psidx
from .workspace import Corpus, Workspace

DEFAULT = ("balanced",)
REGION_LENGTH = 200


def under(profiles: Sequence[str], corpus: Corpus, verb: str, *arguments: Word) -> dict[str, Entrant]:
    return {profile: Entrant(psidx(verb, corpus.index(profile), *arguments)) for profile in profiles}


def size(corpus: Corpus, profiles: Sequence[str] = DEFAULT) -> Contest:
    """Every result has its index's size, so any light query will do."""
    entrants = under(profiles, corpus, "count", "GATTACA")
    return Contest(f"{corpus.name} size", entrants, runs=1, units=len(corpus.text))


def count(work: Workspace, corpus: Corpus, profiles: Sequence[str] = DEFAULT) -> Contest:
    file, patterns = queries.to_count(work, corpus)
    entrants = under(profiles, corpus, "count", "--escapes", "-f", file)
    return Contest(f"{corpus.name} count", entrants, lines=patterns, units=patterns)


def locate(work: Workspace, corpus: Corpus, profiles: Sequence[str] = DEFAULT, context: bool = False) -> Contest:
    file, hits = queries.to_locate(work, corpus, (1_000_000 if corpus.is_dna else 400_000) // (4 if context else 1))
    entrants = under(profiles, corpus, "locate", "--escapes", "-f", file, *(("-C", "50") if context else ()))
    return Contest(f"{corpus.name} {'context' if context else 'locate'}", entrants, lines=hits, units=hits)


def symbols_in(is_fasta: bool, output: bytes) -> object:
    """Extracted text, less the headers, case and line ends that the corpus's plain file need not share."""
    return checksum((re.sub(rb">.*", b"", output).upper() if is_fasta else output).replace(b"\n", b""))


def _extracting(name: str, corpus: Corpus, profiles: Sequence[str], text: bytes, *arguments: Word) -> Contest:
    answer = partial(symbols_in, corpus.is_dna)
    entrants = {profile: Entrant(psidx("extract", corpus.index(profile), *arguments), answer) for profile in profiles}
    return Contest(f"{corpus.name} {name}", entrants, expected=symbols_in(False, text), units=len(text))


def extract(work: Workspace, corpus: Corpus, profiles: Sequence[str] = DEFAULT, regions: int = 20_000) -> Contest:
    file, text = queries.regions(work, corpus, regions, REGION_LENGTH)
    return _extracting("extract", corpus, profiles, text, "-r", file)


def extract_all(corpus: Corpus) -> Contest:
    return _extracting("extract --all", corpus, DEFAULT, corpus.text[:], "--all")


def grep(corpus: Corpus, expression: str, profiles: Sequence[str] = DEFAULT, ripgrep: bool = True) -> Contest:
    entrants = under(profiles, corpus, "grep", "-E", "-e", expression)
    if ripgrep:
        # The name must be that of the index's record. Commands run in the folder of the corpora.
        entrants["ripgrep"] = Entrant(["rg", "--no-config", "-j1", "-anH", "-e", expression, corpus.plain.name])
    return Contest(f"{corpus.name} grep {expression}", entrants)


def writing(work: Workspace, corpus: Corpus, command: Sequence[Word], before: Sequence[Sequence[Word]] = ()) -> Entrant:
    """A command that writes BUILT. Its answer is what that index counts."""
    file, _ = queries.to_count(work, corpus, 1000)
    return Entrant(command, before=before, then=psidx("count", BUILT, "--escapes", "-f", file))


def build(work: Workspace, corpus: Corpus, threads: Sequence[int] = (1,)) -> Contest:
    commands = {f"-t {number}": psidx("build", corpus.input, "-o", BUILT, threads=number) for number in threads}
    entrants = {name: writing(work, corpus, command) for name, command in commands.items()}
    return Contest(f"{corpus.name} build", entrants, units=len(corpus.text), peak=True)
