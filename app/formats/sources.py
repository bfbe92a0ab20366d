"""The files of one import, whether named singly, in a folder or in archives. Each is read only when it is needed."""

import io
import json
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from app.formats.files import read_bytes
from app.formats.report import Notes
from app.formats.text import decode
from app.railway.errors import BadInputError

MAX_UNPACKED_BYTES = 512 * 2**20
MAX_MEMBERS = 1_000
MAX_ARCHIVE_DEPTH = 3

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError)
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}


@dataclass(frozen=True)
class Source:
    name: str
    """With `/` between the folders and archives that hold it."""
    read: Callable[[], bytes]

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name)

    def holds_json(self) -> bool:
        if self.path.suffix.lower() == ".json":
            return True
        start = self.read()[:200]
        return start.decode(json.detect_encoding(start), "ignore").lstrip().startswith("{")

    def json_text(self, encoding: str | None, notes: Notes) -> str:
        """`encoding` may be meant for the tables beside this file, so it counts only if this is not Unicode."""
        content = self.read()
        try:
            return content.decode(json.detect_encoding(content))
        except UnicodeError:
            return decode(content, self.name, encoding, notes)


def is_zip(content: bytes) -> bool:
    return content[:4] in (b"PK\x03\x04", b"PK\x05\x06")


class Unpacker:
    """One allowance covers all archives of an import, so that nesting them gains nothing."""

    def __init__(self) -> None:
        self._bytes = self._members = 0

    def from_paths(self, paths: Iterable[Path]) -> list[Source]:
        return [source for path in paths for source in self.from_path(path)]

    def from_path(self, path: Path) -> list[Source]:
        if not path.is_dir():
            return self.from_bytes(read_bytes(path), path.name)
        try:
            files = list(self._walk(path, depth=0))
        except OSError as error:
            raise BadInputError(f"cannot be read: {error.strerror}", str(path)) from None
        return self._opened([Source(file.relative_to(path).as_posix(), partial(read_bytes, file)) for file in files], 1)

    def from_bytes(self, content: bytes, name: str) -> list[Source]:
        return self._unpack(content, name, "", 1)

    def _walk(self, folder: Path, depth: int) -> Iterator[Path]:
        for entry in sorted(folder.iterdir()):
            self._count(0, folder.name)
            if _is_litter(entry.name):
                continue
            if entry.is_file():
                yield entry
            elif entry.is_dir() and depth < MAX_ARCHIVE_DEPTH:
                yield from self._walk(entry, depth + 1)

    def _count(self, size: int, name: str) -> None:
        self._bytes, self._members = self._bytes + size, self._members + 1
        if self._bytes > MAX_UNPACKED_BYTES:
            raise BadInputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB", name)
        if self._members > MAX_MEMBERS:
            raise BadInputError(f"holds more than the limit of {MAX_MEMBERS:,} files", name)

    def _unpack(self, content: bytes, name: str, prefix: str, depth: int) -> list[Source]:
        whole = [Source(name, lambda: content)]
        if not is_zip(content):
            return whole
        if depth > MAX_ARCHIVE_DEPTH:
            raise BadInputError(f"archives are nested deeper than the limit of {MAX_ARCHIVE_DEPTH}", name)
        archive = open_zip(content, name)
        for member in archive.infolist():
            self._count(member.file_size, name)
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return whole
        members = [(member.filename.replace("\\", "/"), member) for member in archive.infolist()]
        sources = [
            Source(prefix + inner, partial(read_member, archive, member, name))
            for inner, member in members
            if not inner.endswith("/") and not any(_is_litter(part) for part in inner.split("/"))
        ]
        return self._opened(sources, depth + 1)

    def _opened(self, sources: list[Source], depth: int) -> list[Source]:
        found = []
        for source in sources:
            if source.path.suffix.lower() in (".zip", ".xlsx", ".xlsm", ".xlsb", ".ods"):
                found += self._unpack(source.read(), source.name, source.name + "/", depth)
            else:
                found.append(source)
        return found


def _is_litter(name: str) -> bool:
    """What operating systems and office programs leave beside users' files."""
    return name != "." and (name.startswith((".", "~$")) or name in ("__MACOSX", "Thumbs.db", "desktop.ini"))


def open_zip(content: bytes, name: str) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(content))
    except _ZIP_FAULTS:
        raise BadInputError("the archive is damaged or cut short", name) from None


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
    """Never more than the size that the archive declares, which is what was held against the limit."""
    if member.flag_bits & 1:
        raise BadInputError(f"{member.filename} needs a password; unpack the archive first", name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile inflates the other methods without a bound.
        raise BadInputError(f"{member.filename} is not packed with Deflate; unpack the archive first", name)
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _ZIP_FAULTS:
        raise BadInputError(f"the archive is damaged at {member.filename}", name) from None
