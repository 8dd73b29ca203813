"""The word index."""

from collections.abc import Iterable
from typing import Self, Unpack

from . import _core
from ._common import Batch, Columns, Numbers, PathLike, Stored, Text, as_batch, path_list, record_number, table
from .building import InputOptions, input_options


class WordIndex(Stored[_core.WordIndex]):
    """A text stored as its own inverted index: it finds phrases, and gives the text back.

    A phrase is consecutive words of one record, whatever stands between them; case is ignored.
    """

    def _open(self, verify: bool) -> tuple[_core.WordIndex, int]:
        return _core.WordIndex.open(self.path), _core.fingerprint(self.path)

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

    def count(self, phrase: Text) -> int:
        return int(self.count_many((phrase,))[0])

    def count_many(self, phrases: Batch, *, threads: int = 0) -> Numbers:
        return self._core.count_many(as_batch(phrases), threads)

    def locate(self, phrase: Text, *, context: int | None = None, max_hits: int | None = None) -> Columns:
        """The columns record, name, word, start and end; with `context`, in words, also left, match and right."""
        return table(self._core.locate(phrase, max_hits, context), self.name)

    def find(self, *terms: Text) -> list[str]:
        """The names of the records that hold every one of the words or phrases."""
        return [self.name(record) for record in self._core.records_with(terms)]

    def extract(self, record: Text | int) -> str:
        return self._core.extract(record_number(record, self._core.find_record))
