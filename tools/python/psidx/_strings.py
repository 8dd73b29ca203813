"""Strings in results that remember what a plain `str` cannot."""

import numpy as np
from numpy.typing import NDArray


class Read(str):
    """A pattern from FASTQ, in which N is a no-call. The bindings look for `is_read`."""

    __slots__ = ()
    is_read = True


class EscapedText(str):
    r"""It shows each byte that is not UTF-8 as \xNN, since pandas, Arrow and `print` refuse surrogates."""

    exact: bytes

    def encode(self, encoding: str = "utf-8", errors: str = "strict") -> bytes:
        if errors == "surrogateescape":
            return self.exact.decode(errors=errors).encode(encoding, errors)
        return super().encode(encoding, errors)


def without_surrogates(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        exact = text.encode(errors="surrogateescape")
        escaped = EscapedText(exact.decode(errors="backslashreplace"))
        escaped.exact = exact
        return escaped
    return text


def text_array(texts: list[str]) -> NDArray[np.object_]:
    if not all(map(str.isascii, texts)):
        texts = list(map(without_surrogates, texts))
    return np.array(texts, dtype=object)


def exact_texts(column: NDArray[np.object_]) -> list[str]:
    """With surrogates again, as names of files have them."""
    return [text.exact.decode(errors="surrogateescape") if isinstance(text, EscapedText) else text for text in column]
