"""Results as pandas has them. pandas is imported only by a call that needs it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ._common import Batch, Columns, Text
from ._strings import text_array

if TYPE_CHECKING:
    import pandas


def labels_of(patterns: Batch, texts: list[Text]) -> list[object]:
    if isinstance(patterns, Mapping):
        return list(patterns)
    return list(
        text_array([text if isinstance(text, str) else text.decode(errors="surrogateescape") for text in texts])
    )


def matrix_frame(matrix: Columns, labels: list[object], heading: str) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("a data frame needs pandas; `query(..., matrix=True)` gives NumPy arrays") from None
    places, values = (
        (matrix["query"], matrix["shares"]) if "shares" in matrix else (matrix["pattern"], matrix["counts"])
    )
    rows = pandas.Index([labels[place] for place in places.tolist()], name="label", tupleize_cols=False)
    return pandas.DataFrame(values, index=rows, columns=pandas.Index(matrix["columns"], name=heading), copy=False)
