"""Surveys the inputs, builds the shards that are missing, and writes the manifest."""

import contextlib
import functools
import json
import os
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from distributed import Client, as_completed, get_worker

from .. import _core
from .._common import PathLike, path_list
from ..building import InputOptions, core_options, input_options
from ..errors import ArgumentError, FormatError, InputError, Message, message_of, warn
from ..index import Index
from .answering import one_at_a_time
from .folder import ShardFolder, locked_folder
from .patience import patiently
from .plan import STRETCHES_PER_SHARD, InputFile, Shard, Survey, divide, fingerprint, in_groups

Result = TypeVar("Result")

# These do not change a shard's bytes.
RUNNING_OPTIONS = ("memory", "threads", "tmp", "force")


def on_worker(folder: str, task: Callable[[], Result]) -> tuple[Result, list[str]]:
    """Runs `task` in the client's working folder, since text is named by its path as given; keeps its warnings."""
    with one_at_a_time, contextlib.chdir(folder), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return task(), [message_of(warning.message) for warning in caught]


def survey_files(files: list[InputFile], reading: dict[str, Any], stretch: int) -> list[Survey]:
    return [
        Survey(*_core.survey(file.path, input_options(reading, [(file.origin, file.found_under)]), stretch))
        for file in files
    ]


def build_shard(shard: Shard, path: Path, reading: dict[str, Any], options: dict[str, Any]) -> int:
    """Returns the fingerprint of the new file."""
    if not options.get("memory") and (limit := get_worker().memory_manager.memory_limit):
        # Dask starts to shed load at 60%, and its own default knows of no job's limit.
        options = options | {"memory": min(limit // 2, _core.available_memory())}
    settings = core_options(
        {"tmp": path.parent, **reading, **options, "force": True},
        [(file.origin, file.found_under) for file in shard.files],
    )
    patiently(path.parent.parent, path.parent.stat)
    _core.build_slice([file.path for file in shard.files], shard.first_record, shard.records, path, settings)
    built = patiently(path.parent, lambda: verified(path))
    if any(InputFile.at(file.path, file.origin, file.found_under) != file for file in shard.files) or not holds(
        built, shard
    ):
        path.unlink()
        raise InputError(f"{path}: its inputs changed during the build; run it again")
    return built._core.fingerprint()


def verified(path: Path) -> Index:
    """Checked whole, which opening does only to a small file."""
    index = Index(path, verify=False)
    index.verify()
    return index


def unverified(path: PathLike) -> Index:
    """For the client. Each shard was checked when it was built, or found to be built."""
    return Index(path, verify=False)


def holds(index: Index, shard: Shard) -> bool:
    info = index.info()
    return (info["records"], info["symbols"]) == (shard.records, shard.symbols)


def is_built(shard: Shard, path: Path) -> bool:
    """A file that is missing or damaged is not. One that cannot be read may be good, so that is an error."""

    def look() -> bool:
        try:
            path.lstat()
            return holds(verified(path), shard)
        except (FileNotFoundError, FormatError):
            return False

    return patiently(path.parent, look)


def require_seen(path: Path, built: int) -> None:
    """This machine may yet see no file there, or the one that a worker has replaced."""
    if _core.fingerprint(path) != built:
        raise FormatError(f"{path}: is not the file that a worker built; run the build again")


class FolderBuild:
    """One run. A file's name holds a hash of all that decides its bytes, which is how a later run resumes."""

    def __init__(self, client: Client, folder: Path, options: dict[str, Any], report: Callable[[str], None]) -> None:
        self.client = client
        self.folder = folder
        self.reading = {key: value for key, value in options.items() if key in InputOptions.__annotations__}
        self.options = {key: value for key, value in options.items() if key not in self.reading}
        self.report = report
        self.kept: set[Path] = set()

    def run(self, inputs: list[bytes], shard_size: int) -> None:
        core_options(self.reading | self.options)  # Refuses a wrong option before any work.
        chosen = _core.choose_files(inputs, input_options(self.reading))
        files = [InputFile.at(*file) for file in chosen if self.folder not in Path(file[0]).resolve().parents]
        force = self.options.get("force", False)
        with locked_folder(self.folder, force) as folder:
            if not force:
                folder.refuse_other_inputs(inputs, (file.path for file in files))
            shards = divide(self.survey(files, shard_size), shard_size)
            if not shards:
                raise InputError("the inputs hold no record")
            folder.record_inputs(inputs)
            self.fill(folder, shards)

    def fill(self, folder: ShardFolder, shards: list[Shard]) -> None:
        settings = sorted(item for item in (self.reading | self.options).items() if item[0] not in RUNNING_OPTIONS)
        places = {
            self.folder / f"shard-{number:05}-{fingerprint(_core.version, shard, settings)}.psidx": shard
            for number, shard in enumerate(shards)
        }
        checks = self.run_all(functools.partial(is_built, shard, path) for path, shard in places.items())
        missing = [path for path, (is_there, _) in zip(places, checks, strict=True) if not is_there]
        self.report(f"{len(places)} shards, {len(places) - len(missing)} built already")
        self.build({path: places[path] for path in missing})
        if self.options.get("alphabet", "auto") == "auto":
            self.settle_alphabet(places)
        self.patiently(_core.write_manifest, self.folder, [Path(path.name) for path in places])
        folder.delete_all_but(self.kept | places.keys())

    def settle_alphabet(self, shards: dict[Path, Shard]) -> None:
        """Each shard was judged by its own letters, which may be too few."""
        try:
            content = self.patiently(_core.common_content, list(shards))
        except InputError as error:
            spellings = [str(error), message_of(error).with_flags]
            for path, shard in shards.items():
                spellings = [
                    one.replace(str(path), f"the shard that starts in {shard.files[0].path}") for one in spellings
                ]
            raise InputError(Message(*spellings)) from None
        misjudged = [path for path in shards if self.patiently(unverified, path).info()["content"] != content]
        self.build({path: shards[path] for path in misjudged}, alphabet=content)

    def patiently(self, attempt: Callable[..., Result], *arguments: object) -> Result:
        return patiently(self.folder, lambda: attempt(*arguments))

    def survey(self, files: list[InputFile], shard_size: int) -> list[tuple[InputFile, Survey]]:
        stretch = max(1, shard_size // STRETCHES_PER_SHARD)
        saved = self.folder / f"survey-{fingerprint(_core.version, files, sorted(self.reading.items()), stretch)}.json"
        self.kept.add(saved)
        try:
            surveys = [Survey(*survey) for survey in json.loads(saved.read_text())]
        except (FileNotFoundError, PermissionError, json.JSONDecodeError):
            groups = in_groups(files, shard_size)
            tasks = [functools.partial(survey_files, group, self.reading, stretch) for group in groups]
            answers = self.run_all(tasks)
            for message in dict.fromkeys(message for _, messages in answers for message in messages):
                warn(message)
            surveys = [survey for group, _ in answers for survey in group]
            saved.unlink(missing_ok=True)
            saved.touch(0o600)
            saved.write_text(json.dumps(surveys))
        require_fields_used(surveys)
        return of_one_kind(list(zip(files, surveys, strict=True)))

    def build(self, shards: dict[Path, Shard], **settled: str) -> None:
        # Their warnings are dropped: the survey gave those about the inputs, and the manifest gives that on names.
        answers = self.run_all(
            functools.partial(build_shard, shard, path, self.reading, self.options | settled)
            for path, shard in shards.items()
        )
        for path, (built, _) in zip(shards, answers, strict=True):
            self.patiently(require_seen, path, built)

    def run_all(self, tasks: Iterable[Callable[[], Result]]) -> list[tuple[Result, list[str]]]:
        futures = [self.client.submit(on_worker, os.getcwd(), task, pure=False) for task in tasks]
        try:
            for future in as_completed(futures):
                future.result()
            return [future.result() for future in futures]
        finally:
            self.client.cancel(futures)


def require_fields_used(surveys: list[Survey]) -> None:
    for field in surveys[0].unused_fields if surveys else ():
        if all(field in survey.unused_fields for survey in surveys):
            raise ArgumentError(Message(*(f"{spelled}: no row of any input has it" for spelled in field)))


def of_one_kind(surveys: list[tuple[InputFile, Survey]]) -> list[tuple[InputFile, Survey]]:
    """Among sequences, a blank file holds no record, though by itself it reads as text. Other text is an error."""
    sequences = [(file, survey) for file, survey in surveys if survey.sequences]
    if not sequences:
        return surveys
    for file, survey in surveys:
        if survey.stretches and not survey.sequences and (file.size > 1024 or Path(file.path).read_bytes().strip()):
            raise InputError(f"{file.path} is text, but {sequences[0][0].path} holds sequences; index them apart")
    return sequences


def build(
    client: Client,
    inputs: PathLike | Iterable[PathLike],
    folder: PathLike,
    shard_size: int,
    report: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> Index:
    """Builds `folder` from shards of up to `shard_size` symbols. The options are those of `psidx.build`."""
    run = FolderBuild(client, Path(os.fsdecode(folder)).resolve(), options, report)
    run.run(path_list(inputs), shard_size)
    return run.patiently(unverified, folder)
