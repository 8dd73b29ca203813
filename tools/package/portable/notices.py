"""notices.py SOURCES: prints the licences of the libraries that a release carries.

It runs in the environment that built the release. SOURCES holds the libraries that were built from source.
"""

import json
import sys
from collections.abc import Iterable, Iterator
from importlib.metadata import distribution
from pathlib import Path

CONDA_PACKAGES = ["bzip2", "cli11", "libboost-headers", "liblzma", "rapidjson", "xxhash", "zlib", "zstd"]
PREAMBLE = "This build of psidx carries code of the libraries below. Each is followed by its own terms."


def texts_of(files: Iterable[Path]) -> list[str]:
    return [file.read_text(encoding="utf-8", errors="replace").strip() for file in sorted(files) if file.is_file()]


def licences_in(files: Iterable[Path]) -> list[str]:
    return texts_of(file for file in files if file.name.upper().startswith(("COPYING", "LICENSE")))


def libraries(sources: Path) -> Iterator[tuple[str, list[str]]]:
    for folder in sorted(sources.iterdir()):
        yield folder.name, licences_in(folder.iterdir())
    for name in CONDA_PACKAGES:
        records = (json.loads(path.read_bytes()) for path in Path(sys.prefix, "conda-meta").glob(f"{name}-*.json"))
        record = next(record for record in records if record["name"] == name)
        yield name, texts_of(Path(record["extracted_package_dir"], "info", "licenses").rglob("*"))
    yield "libstdc++ and libgcc", texts_of(Path(sys.prefix, "share", "licenses", "gcc").iterdir())

    nanobind = [Path(str(file.locate())) for file in distribution("nanobind").files or []]
    yield "nanobind, in the Python package alone", licences_in(nanobind)
    # nanobind brings this one along, with its licence as the first comment of a header.
    headers = texts_of(file for file in nanobind if file.name == "robin_map.h")
    yield "robin-map, in the Python package alone", [header[: header.index("*/") + 2] for header in headers]


def main() -> None:
    print(PREAMBLE)
    for name, licences in libraries(Path(sys.argv[1])):
        if not licences:
            sys.exit(f"notices.py: found no licence of {name}")
        print("", f"{name}\n{'=' * len(name)}", *licences, sep="\n\n")


if __name__ == "__main__":
    main()
