"""Checks that includes run only down the layers, and that the public headers stand on nothing private.

It also checks that no two headers of the library define a type of the same name, and that the library spells no flag.
"""

import functools
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CMAKE_LISTS = (ROOT / "src/CMakeLists.txt").read_text(encoding="utf-8")
LAYERS: list[str] = re.findall(r"set\(layers\s([^)]*)\)", CMAKE_LISTS)[0].split()
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)
TYPE = re.compile(r"^(?:class|struct|enum class) (\w+)(?: [^;{]*)? \{", re.MULTILINE)

STRING = r'R"\(.*?\)"|"(?:\\.|[^"\\\n])*"'
TOKEN = re.compile(rf"//[^\n]*|(?<!\w)'(?:\\.|[^'\\\n])+'|(?P<strings>(?:(?:{STRING})\s*)+)", re.DOTALL)
FLAG = re.compile(r"(?<![^\s('`])(?:--[a-z][a-z-]*|-[A-Za-z])(?![\w-])")
# A remedy may be a whole command line, of psidx or of a program that converts a file.
COMMAND_LINE = re.compile(r"\b(?:psidx [a-z]+|samtools|seqkit|cut|sed|iconv|tar|gzip|unzip) [^;,']*")


def includes_of(path: Path) -> list[str]:
    return INCLUDE.findall(path.read_text(encoding="utf-8"))


@functools.cache
def layer_of(name: str) -> int:
    """A file's height, by its name as included.

    Public headers keep their paths for good, so one lies in the layer of the source that has its name and includes
    it. With no such source, it lies as low as its own includes allow.
    """
    if not name.startswith("psidx/"):
        return LAYERS.index(name.rpartition("/")[0])
    for source in (ROOT / "src").rglob(Path(name).stem + ".cpp"):
        if name in includes_of(source):
            return layer_of(source.relative_to(ROOT / "src").as_posix())
    beneath = [other for other in includes_of(ROOT / "include" / name) if other.startswith("psidx/")]
    return max(map(layer_of, beneath), default=0)


def objection(file: str, included: str) -> str | None:
    """Why `file`, a path from the project's top, may not include `included`."""
    is_public = included.startswith("psidx/")
    is_private = included.rpartition("/")[0] in LAYERS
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
        for included in includes_of(path):
            if reason := objection(file, included):
                yield f"{file} includes {included}: {reason}"


def repeated_types() -> Iterator[str]:
    """The linker takes two types of one name for one, in silence, though no source sees both."""
    homes: dict[str, Path] = {}
    for path in sorted((ROOT / "src").rglob("*.hpp")):
        for name in TYPE.findall(path.read_text(encoding="utf-8")):
            if homes.setdefault(name, path) != path:
                yield f"{name} is defined in {homes[name].relative_to(ROOT)} and in {path.relative_to(ROOT)}"


def flags_in(source: str) -> list[str]:
    """The flags in the string literals of some C++. Literals that adjoin are one."""
    runs = [re.findall(STRING, token["strings"] or "", re.DOTALL) for token in TOKEN.finditer(source)]
    texts = ["".join(literal[3:-2] if literal[0] == "R" else literal[1:-1] for literal in run) for run in runs]
    return [flag for text in texts for flag in FLAG.findall(COMMAND_LINE.sub("", text))]


def spelled_flags() -> Iterator[str]:
    """Python's users have keywords in their place, so messages name options as data."""
    for path in sorted(path for top in ("include", "src") for path in (ROOT / top).rglob("*.[ch]pp")):
        for flag in flags_in(path.read_text(encoding="utf-8")):
            yield f"{path.relative_to(ROOT)} spells {flag}: use option() of base/format_message.hpp"


def check_the_rules() -> None:
    assert not objection("src/index/csa/csa.cpp", "base/word.hpp")
    assert not objection("src/store/file.cpp", "psidx/error.hpp")
    assert objection("src/base/word.hpp", "index/csa/csa.hpp")
    assert objection("src/api/index.cpp", "psidx/build/build.hpp")
    assert objection("src/queries/grep/grep.cpp", "psidx/psidx.hpp")
    assert objection("include/psidx/index/index.hpp", "index/csa/csa.hpp")
    assert objection("include/psidx/index/index.hpp", "fmt/core.h")
    assert objection("tools/cli/count.cpp", "index/records/names.hpp")
    assert flags_in('f("give -m, or " "--skip-bad", R"(or -w)");') == ["-m", "--skip-bad", "-w"]
    assert flags_in("""f('"', "run 'psidx build -o X', or give --force");""") == ["--force"]
    assert not flags_in('--count; f("FROM-TO, -TO or [a-z]");  // "--force"')


if __name__ == "__main__":
    check_the_rules()
    sys.exit("\n".join([*faults(), *repeated_types(), *spelled_flags()]) or None)
