"""Answers that are not plain models: stored JSON, and files."""

import gzip
import re
from typing import Any
from urllib.parse import quote

from fastapi import Request, Response

MEDIA_TYPES = {
    "txt": "text/plain; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "svg": "image/svg+xml",
    "pb": "application/x-protobuf",
}
OTHER_FILE = "application/octet-stream"


def files_answered(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    return {200: {"description": "The file.", "content": {name.partition(";")[0]: {} for name in media_types}}}


def _disposition(name: str, how: str = "attachment") -> str:
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    return f"{how}; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='', errors='replace')}"


def stored_json(request: Request, packed: bytes, download_as: str | None = None) -> Response:
    """It is stored gzipped, so a reader who accepts that costs next to nothing."""
    headers = {"vary": "accept-encoding"} | ({"content-disposition": _disposition(download_as)} if download_as else {})
    if not re.search(r"\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))", request.headers.get("accept-encoding", "")):
        return Response(gzip.decompress(packed), media_type="application/json", headers=headers)
    return Response(packed, media_type="application/json", headers=headers | {"content-encoding": "gzip"})


def download(content: bytes, name: str, ending: str | None = None, *, inline: bool = False) -> Response:
    """Without an `ending` of ours the file is a user's, and is not given a type that a browser would run."""
    headers = {"content-disposition": _disposition(name, "inline" if inline else "attachment")}
    if ending == "svg":
        headers["content-security-policy"] = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"
    return Response(content, media_type=MEDIA_TYPES.get(ending or "", OTHER_FILE), headers=headers)
