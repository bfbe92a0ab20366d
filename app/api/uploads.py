"""Files that come in a form."""

import io
import zipfile

from fastapi import UploadFile

from app.railway.errors import BadInputError


def named_contents(files: list[UploadFile]) -> list[tuple[str, bytes]]:
    """A name only labels a file; it is never used as a path."""
    named = [((file.filename or "").replace("\\", "/").rpartition("/")[2][-150:] or "upload", file) for file in files]
    if len(dict(named)) < len(named):
        raise BadInputError("file: two of the files have the same name")
    return [("".join(filter(str.isprintable, name)), file.file.read()) for name, file in named]


def as_one_file(files: list[tuple[str, bytes]]) -> tuple[str, bytes]:
    if len(files) == 1:
        return files[0]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files:
            archive.writestr(name, content)
    return "timetable.zip", packed.getvalue()
