"""The word index."""

from collections.abc import Iterable
from typing import Any, Self, Unpack

from . import _core, _queries
from ._common import (
    Batch,
    Columns,
    Numbers,
    PathLike,
    Stored,
    Text,
    one_or_more,
    path_list,
    record_number,
)
from ._strings import exact_texts
from .building import InputOptions, input_options
from .options import Shown


class WordIndex(Stored[_core.WordIndex]):
    """A text stored as its own inverted index: it finds phrases, and gives the text back.

    A phrase is consecutive words of one record, whatever stands between them; case is ignored, and
    so is the normal form unless `normalize` is false.
    """

    def _open(self, verify: bool) -> tuple[_core.WordIndex, int]:
        return _core.WordIndex.open(self.path, verify), _core.fingerprint(self.path)

    @classmethod
    def build(
        cls,
        inputs: PathLike | Iterable[PathLike],
        output: PathLike,
        *,
        force: bool = False,
        **options: Unpack[InputOptions],
    ) -> Self:
        """As `psidx words build`."""
        _core.build_words(path_list(inputs), output, input_options(options), force)
        return cls(output)

    def __len__(self) -> int:
        """The number of records."""
        return self._core.record_count()

    def info(self) -> dict[str, int]:
        return self._core.info()

    def verify(self) -> None:
        """Checks every byte, and raises FormatError at any damage."""
        self._core.verify()

    def name(self, record: int) -> str:
        return self._core.name(record)

    def query(self, name: str, phrases: Text | Batch | None = None, /, **options: Any) -> Columns:
        """The rows of any query of `psidx words`, whose long options are the keywords."""
        return _queries.result(self._core, name, phrases, options)

    def sources(self) -> Columns:
        """The columns source, path, records and symbols, which are words."""
        return self.query("sources")

    def count(self, phrase: Text, *, normalize: bool = True) -> int:
        return int(self.count_many((phrase,), normalize=normalize)[0])

    def count_many(self, phrases: Batch, *, normalize: bool = True, threads: int = 0) -> Numbers:
        (counts,) = _queries.counts(self._core, (phrases,), {"normalize": normalize, "threads": threads})
        return counts

    def locate(
        self,
        phrase: Text,
        *,
        context: int | None = None,
        max_hits: int | None = None,
        normalize: bool = True,
        show: Shown = (),
    ) -> Columns:
        """The columns record, name, word, start and end; with `context`, in words, also left, match and right."""
        hits = self.query(
            "locate", (phrase,), context=context, max_hits=max_hits, normalize=normalize, word_numbers=True, show=show
        )
        for key in "phrase", "mismatches", "strand":
            del hits[key]
        return {key: hits[key] for key in ("record", "name", "word")} | hits

    def find(self, *terms: Text, any: Text | Batch = (), none: Text | Batch = (), normalize: bool = True) -> list[str]:
        """The names of the records that hold every one of `terms`, one at least of `any`, and none of `none`."""
        found = self.query("find", pattern=terms, any=one_or_more(any), none=one_or_more(none), normalize=normalize)
        return exact_texts(found["name"])

    def overlap(self, texts: Text | Batch, words: int = 8, *, normalize: bool = True, threads: int = 0) -> Columns:
        """The columns text, copied, length, share and record: how many words of each lie in copied runs of `words`.

        `text` is the place in the batch. `record` names the one that covers most of them, and is empty if none does.
        """
        return self.query("overlap", texts, words=words, normalize=normalize, threads=threads)

    def extract(self, record: Text | int) -> str:
        return self._core.extract(record_number(record, self._core.find_record))
