"""Checks that includes run only down the layers, and that the public headers stand on nothing private.

It also checks that no two headers of the library define a type of the same name.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CMAKE_LISTS = (ROOT / "src/CMakeLists.txt").read_text(encoding="utf-8")
LAYERS: list[str] = re.findall(r"set\(layers\s([^)]*)\)", CMAKE_LISTS)[0].split()
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)
TYPE = re.compile(r"^(?:class|struct|enum class) (\w+)(?: [^;{]*)? \{", re.MULTILINE)
# Public headers keep their paths for good, so these are not in the folder of their layer.
PUBLIC_LAYERS = {
    "psidx/build/build.hpp": "construction",
    "psidx/build/progress.hpp": "base",
    "psidx/error.hpp": "base",
    "psidx/index/hits.hpp": "match",
    "psidx/index/profile.hpp": "base",
    "psidx/index/records.hpp": "base",
    "psidx/index/shards.hpp": "shard",
    "psidx/input/notice.hpp": "base",
    "psidx/interruption.hpp": "base",
    "psidx/open_options.hpp": "base",
    "psidx/permutation/tree_shape.hpp": "runs",
    "psidx/resources.hpp": "base",
    "psidx/search/continuations.hpp": "index",
    "psidx/search/gel_plot.hpp": "plot",
    "psidx/search/grep.hpp": "grep",
    "psidx/search/hit_plot.hpp": "plot",
    "psidx/search/maximal_matches.hpp": "index",
    "psidx/search/pcr.hpp": "pcr",
    "psidx/search/sam.hpp": "sam",
    "psidx/version.hpp": "base",
}


def layer_of(name: str) -> int:
    """A file's height, by its name as included. The header that has all the others is above every layer."""
    if name == "psidx/psidx.hpp":
        return len(LAYERS)
    return LAYERS.index(PUBLIC_LAYERS.get(name) or name.removeprefix("psidx/").split("/")[0])


def objection(file: str, included: str) -> str | None:
    """Why `file`, a path from the project's top, may not include `included`."""
    is_public = included.startswith("psidx/")
    is_private = included.split("/")[0] in LAYERS
    if ".." in included:
        return "a relative path hides the layer"
    if file.startswith("tools/"):
        return "tools use the public API only" if is_private else None
    if file.startswith("include/") and not is_public and not re.fullmatch(r"\w+", included):
        return "a public header includes only public and standard headers"
    if (is_public or is_private) and layer_of(included) > layer_of(file.split("/", 1)[1]):
        return "it belongs to a higher layer"
    return None


def faults() -> Iterator[str]:
    files = [path for top in ("include", "src", "tools") for path in sorted((ROOT / top).rglob("*.[ch]pp"))]
    assert files
    for path in files:
        file = path.relative_to(ROOT).as_posix()
        for included in INCLUDE.findall(path.read_text(encoding="utf-8")):
            if reason := objection(file, included):
                yield f"{file} includes {included}: {reason}"


def repeated_types() -> Iterator[str]:
    """The linker takes two types of one name for one, in silence, though no source sees both."""
    homes: dict[str, Path] = {}
    for path in sorted((ROOT / "src").rglob("*.hpp")):
        for name in TYPE.findall(path.read_text(encoding="utf-8")):
            if homes.setdefault(name, path) != path:
                yield f"{name} is defined in {homes[name].relative_to(ROOT)} and in {path.relative_to(ROOT)}"


def check_the_rules() -> None:
    assert not objection("src/csa/csa.cpp", "base/word.hpp")
    assert not objection("src/store/file.cpp", "psidx/error.hpp")
    assert objection("src/base/word.hpp", "csa/csa.hpp")
    assert objection("src/index/index.cpp", "psidx/build/build.hpp")
    assert objection("src/words/words.cpp", "psidx/psidx.hpp")
    assert objection("include/psidx/index/index.hpp", "csa/csa.hpp")
    assert objection("include/psidx/index/index.hpp", "fmt/core.h")
    assert objection("tools/psidx/count.cpp", "records/names.hpp")


if __name__ == "__main__":
    check_the_rules()
    sys.exit("\n".join([*faults(), *repeated_types()]) or None)
