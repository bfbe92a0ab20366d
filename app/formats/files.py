"""Reading and writing users' files: bounded in size, and never left half written."""

import os
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from app.railway.errors import BadInputError
from app.railway.limits import MAX_FILE_BYTES

TOO_LARGE = f"larger than the limit of {MAX_FILE_BYTES // 2**20} MB"


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            content = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadInputError(f"cannot be read: {error.strerror}", str(path)) from None
    if too_large or len(content) > MAX_FILE_BYTES:
        raise BadInputError(TOO_LARGE, str(path))
    return content


def names_a_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def is_replaceable(path: Path) -> bool:
    """A pipe or a device is not: what is written to it twice comes out twice."""
    return path.is_file() or not path.exists()


def require_all_writable(outputs: Iterable[Path | None], inputs: Sequence[Path | None]) -> None:
    named = [path for path in outputs if path]
    for position, path in enumerate(named):
        require_writable(path, *inputs)
        if is_replaceable(path) and path.resolve() in (other.resolve() for other in named[:position]):
            raise BadInputError("one output would overwrite another; choose another name", str(path))


def require_writable(path: Path, *inputs: Path | None) -> None:
    """Fail before the work is done rather than after it, and never overwrite what the work reads."""
    if path.is_dir():
        raise BadInputError("cannot be written: it is a folder", str(path))
    if not path.parent.is_dir():
        raise BadInputError(f"cannot be written: there is no folder {path.parent}", str(path))
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise BadInputError("cannot be written: permission denied", str(path))
    if path.is_file() and any(source and source.exists() and path.samefile(source) for source in inputs):
        raise BadInputError("the output would overwrite an input; choose another name", str(path))


def write_bytes(path: Path, content: bytes) -> None:
    """Readers see the old file or the new one, never a part of either."""
    try:
        if not is_replaceable(path):
            path.write_bytes(content)
            return
        target = path.resolve()
        draft = target.with_name(f".railmend-{os.getpid()}.part")
        try:
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BadInputError(f"cannot be written: {error.strerror}", str(path)) from None
