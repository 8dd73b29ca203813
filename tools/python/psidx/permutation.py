"""Compressed permutations and functions."""

from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._common import Numbers, PathLike, Stored


def as_numbers(values: ArrayLike) -> Numbers:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise TypeError("expected a list or a flat array of integers")
    return np.ascontiguousarray(array, dtype=np.int64)


class Permutation(Stored[_core.Mapping]):
    """A permutation of 0 … n - 1, or any function among those numbers, as `psidx perm encode` stores it."""

    def _open(self, verify: bool) -> tuple[_core.Mapping, int]:
        return _core.Mapping(self.path, verify), _core.fingerprint(self.path)

    @classmethod
    def build(
        cls,
        values: ArrayLike,
        output: PathLike,
        *,
        encoder: Literal["auto", "runs", "strict", "shuffled", "packed"] = "auto",
        monotone: bool = False,
        balanced: bool = False,
        powers: bool = False,
        function: bool = False,
        force: bool = False,
    ) -> Self:
        """Stores π(i) = values[i]. `powers` allows any power of it; `function` does too, and allows repeats."""
        kind = "function" if function else "powers" if powers else "permutation"
        _core.build_mapping(as_numbers(values), output, kind, encoder, monotone, balanced, force)
        return cls(output)

    def __len__(self) -> int:
        return int(self.info()["size"])

    def info(self) -> dict[str, Any]:
        """Its kind, size, bits and encoder."""
        return self._core.info()

    def verify(self) -> None:
        """Checks every byte, and raises FormatError at any damage."""
        _core.verify_file(self.path)

    def apply(self, element: int, k: int = 1) -> int:
        """π^k(element); a `k` of -1 gives the inverse."""
        return int(self.apply_many([element], k)[0])

    def apply_many(self, elements: ArrayLike, k: int = 1) -> Numbers:
        return self._core.power_many(as_numbers(elements), k)

    def preimages(self, element: int, k: int = 1) -> Numbers:
        """For a function f: every x with f^k(x) = element, ascending."""
        return self._core.preimages(element, k)
