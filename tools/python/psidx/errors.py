"""What psidx raises. Each message names the file, the place, the cause and any remedy."""

import logging
import warnings


class Message(str):
    """It names options as keywords. For psidx-cluster, `with_flags` says the same with the command's flags."""

    with_flags: str

    def __new__(cls, with_keywords: str, with_flags: str = "") -> "Message":
        message = super().__new__(cls, with_keywords)
        message.with_flags = with_flags or with_keywords
        return message


def message_of(source: object) -> Message:
    """Of an error, a warning or a note."""
    text = source.args[0] if isinstance(source, BaseException) and len(source.args) == 1 else source
    return text if isinstance(text, Message) else Message(str(source))


class Error(Exception):
    """The family of them all."""


class IoError(Error, OSError):
    """The system refused to open, read or write a file."""


class InputError(Error, ValueError):
    """An input does not parse, is cut short, or is past a limit."""


class FormatError(Error):
    """A file is not the psidx file that was asked for: damaged, newer, of another kind, or none at all."""


class ArgumentError(Error, ValueError):
    """An empty pattern, an unknown record, or options that do not suit the index."""


class MemoryLimitError(Error, MemoryError):
    """The work does not fit in the memory that it was given."""


class InputWarning(UserWarning):
    """Something was skipped or renamed, or will take long."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def note(message: str) -> None:
    logging.getLogger("psidx").info(message)
