"""Parquet, presented to the library as JSON Lines, so that every option for those applies to it."""

import json
import re
from collections.abc import Callable, Iterator, Sequence

from .errors import InputError

# Within a row group, rows are converted a few at a time, since Python's objects are larger than Arrow's.
ROWS_PER_PIECE = 1024


def as_json(value: object) -> str:
    """A value that JSON has no form for: bytes are text if they are UTF-8, and dates and decimals are as printed."""
    return value.decode() if isinstance(value, bytes) else str(value)


def columns_for(fields: Sequence[str], names: Sequence[str], path: str) -> list[str]:
    """The columns that the fields lie in. A column that is spelled as a whole field wins, as a key does in JSON."""
    wanted = []
    for field in fields:
        prefixes = [field, *reversed([field[: step.start()] for step in re.finditer(r"\.|\[\]", field)])]
        column = next((prefix for prefix in prefixes if prefix in names), None)
        if column is None:
            raise InputError(f"{path}: has no column '{field}'; name one with --field: {', '.join(names)}")
        if (count := names.count(column)) > 1:
            raise InputError(
                f"{path}: has {count} columns named '{column}'; rename all but one, or give another --field"
            )
        wanted.append(column)
    return list(dict.fromkeys(wanted))


def pieces(path: str, fields: Sequence[str]) -> Iterator[bytes]:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError(f"{path}: is Parquet, which needs pyarrow; run: pip install 'psidx[parquet]'") from None

    encode = json.JSONEncoder(default=as_json).encode
    try:
        with open(path, "rb") as stream, pq.ParquetFile(stream) as file:
            columns = columns_for(fields, file.schema_arrow.names, path)
            for group in range(file.num_row_groups):
                for batch in file.iter_batches(ROWS_PER_PIECE, [group], columns, use_threads=False):
                    yield "".join(f"{encode(row)}\n" for row in batch.to_pylist()).encode()
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as Parquet: {error}") from None


def rows(path: str, fields: Sequence[str]) -> Callable[[], bytes]:
    """A source of the rows' `fields` as JSON Lines: a piece a call, and an empty one at the end."""
    source = filter(None, pieces(path, fields))
    return lambda: next(source, b"")
