"""The package's exceptions and its warning."""

import errno
import os
import sys
import warnings
from types import FrameType


class Error(ValueError):
    """A value or an option that docpeek cannot take."""

    # Whether the options do not suit the file, as when a dump needs an ns=.
    _is_bad_usage = False


class DataError(Error):
    """The bytes are damaged, or exceed a limit.

    `offset` is the byte to blame, in the buffer or the unpacked file. It is
    None where the message gives a line of JSON text, or no place.
    """

    def __init__(self, message: str, offset: int | None = None) -> None:
        super().__init__(message)
        self.offset = offset


class QueryError(Error):
    """A query is malformed, or asks for what is not supported."""


class DocpeekWarning(UserWarning):
    """Tells of what a scan has skipped, why an answer is empty, or a JSON column."""


_CLASSES: dict[str, type[Exception]] = {
    "NOT_FOUND": FileNotFoundError,
    "PERMISSION_DENIED": PermissionError,
    "UNAVAILABLE": OSError,
    "UNKNOWN": OSError,
}
# The system has run out of something. The status code would suggest a limit of ours.
_SHORTAGES = errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EMFILE, errno.ENFILE


def error_for(code: str, message: str, offset: int | None, number: int) -> Exception:
    """Returns the exception for a status of the C++ library, and its errno value."""
    if number in _SHORTAGES:
        return OSError(number, message)
    if offset is not None or code == "DATA_LOSS":
        return DataError(message, offset)
    if code in _CLASSES:
        return _CLASSES[code](message)
    error = Error(message)
    error._is_bad_usage = code == "FAILED_PRECONDITION"
    return error


def warn(message: str) -> None:
    """Warns, and blames the nearest caller outside this package."""
    folder = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(folder):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DocpeekWarning, stacklevel=level)
