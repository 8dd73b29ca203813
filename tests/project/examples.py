"""Runs the examples of README.md and docs/.

A page's blocks run in order, in an empty folder that holds only datasets/:

- `console`: each `$ ` line is a bash command, and the lines below it are its standard output. A line `...` stands for
  any lines, and all runs of blanks are alike. It must succeed, unless the text expected is psidx's error.
- `cpp`, if it has a `main`: compiled and run, given --compile.
- `python`: run, as a doctest if it has `>>>`, given --python.

Other blocks, such as `sh`, are not run.
"""

import argparse
import contextlib
import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
TIME_LIMIT = 300
BIOLOGISTS_TOOL = re.compile(r"\b(?:bedtools|bgzip|bowtie|samtools|seqkit)\b")


class ExampleError(Exception):
    """An example that fails, or prints something else than its page says."""


def matches(expected: str, actual: str) -> bool:
    def lines(text: str) -> list[str]:
        return [" ".join(line.split()) for line in text.rstrip().splitlines()]

    pattern = "".join("(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in lines(expected))
    return re.fullmatch(pattern, "".join(line + "\n" for line in lines(actual))) is not None


def bash(command: str, status: int = 0) -> subprocess.CompletedProcess[str]:
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="backslashreplace",
        timeout=TIME_LIMIT,
    )
    if result.returncode != status:
        raise ExampleError(f"$ {command}\nexited {result.returncode}, not {status}:\n{result.stderr}")
    return result


def lacks_a_tool(command: str) -> bool:
    """conda-forge has none of these tools. Nothing may be left out unless PSIDX_ORACLES_OPTIONAL is set."""
    if "PSIDX_ORACLES_OPTIONAL" not in os.environ:
        return False
    missing = [tool for tool in BIOLOGISTS_TOOL.findall(command) if not shutil.which(tool)]
    for tool in missing:
        print(f"skipped: a test needs {tool}, which is not installed")
    return bool(missing)


def run_console(block: str) -> None:
    if not block.startswith("$ "):
        raise ExampleError("a console block starts with a command")
    for command, expected in COMMAND.findall(block):
        if lacks_a_tool(command):
            continue
        actual = bash(command, 2).stderr if expected.startswith("psidx: error:") else bash(command).stdout
        if not matches(expected, actual):
            raise ExampleError(f"$ {command}\nexpected:\n{expected}but got:\n{actual}")


def run_cpp(block: str, cpp_command: str) -> None:
    Path("example.cpp").write_text(block, encoding="utf-8")
    bash(cpp_command)


def run_python(block: str, names: dict[str, object]) -> None:
    if ">>>" not in block:
        exec(block, names)
        return
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    if runner.run(test, clear_globs=False).failed:
        raise ExampleError("the doctest above failed")
    names.update(test.globs)


def run_page(page: Path, cpp_command: str | None, python: bool) -> int:
    """Returns how many blocks it ran."""
    text = page.read_text(encoding="utf-8")
    names: dict[str, object] = {"__name__": "example"}
    count = 0
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("datasets").mkdir()
        bash(f"cp -r {shlex.quote(str(ROOT / 'datasets'))}/* datasets")
        for found in BLOCK.finditer(text):
            language, block = found.groups()
            try:
                if language == "console":
                    run_console(block)
                elif language == "cpp" and cpp_command and "int main" in block:
                    run_cpp(block, cpp_command)
                elif language == "python" and python:
                    run_python(block, names)
                else:
                    continue
            except ExampleError as error:
                line = text.count("\n", 0, found.start()) + 1
                raise ExampleError(f"{page}:{line}: {error}") from None
            count += 1
    return count


def check_the_matching() -> None:
    assert matches("a  1\n...\nz\n", "a\t1\nb\nc\nz\n")
    assert not matches("a 1\n", "a\t10\n")
    assert not matches("a\n", "a\nb\n")
    assert not matches("", "a\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, help="default: README.md and all of docs/")
    parser.add_argument("--bin", type=Path, default=ROOT / "build", help="the folder that holds psidx")
    parser.add_argument("--compile", help="a command that compiles and links example.cpp")
    parser.add_argument("--emulator", default="", help="what runs the compiled example")
    parser.add_argument("--python", action="store_true", help="run the Python blocks too")
    arguments = parser.parse_args()
    os.environ["PATH"] = f"{arguments.bin.resolve()}{os.pathsep}{os.environ['PATH']}"

    cpp_command = arguments.compile and f"{arguments.compile} -o example && {arguments.emulator} ./example"

    check_the_matching()
    blocks = failures = 0
    for page in arguments.pages or [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]:
        try:
            blocks += run_page(page.resolve(), cpp_command, arguments.python)
        except ExampleError as error:
            print(error, file=sys.stderr)
            failures += 1
    print(f"{blocks} blocks passed; {failures} pages failed")
    return 0 if blocks > 0 and failures == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
