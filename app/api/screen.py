"""The browser app's files. They hold no data, and the sign-in page is among them, so they need no key."""

import os
from pathlib import Path

from fastapi import Response
from fastapi.responses import FileResponse

from app.api.guard import Anyone, new_router
from app.dispatch.refusals import RefusedError

router = new_router("screen", prefix="")

_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".html": "text/html"}


def _file(name: str, caching: str) -> Response:
    folder = Path(os.environ.get("RAILMEND_SCREEN_DIR") or Path(__file__).with_name("static"))
    # Looked up among the files that exist, so that no name from outside is ever made into a path.
    found = {file.relative_to(folder).as_posix(): file for file in folder.rglob("*") if file.suffix in _TYPES}
    if name not in found:
        raise RefusedError(
            "not_found", "There is no such file." if found else "The screen was not built; run make setup."
        )
    return FileResponse(found[name], media_type=_TYPES[found[name].suffix], headers={"cache-control": caching})


@router.get("/", include_in_schema=False)
def index(_: Anyone) -> Response:
    return _file("index.html", "no-cache")


@router.get("/icon.svg", include_in_schema=False)
def icon(_: Anyone) -> Response:
    return _file("icon.svg", "max-age=86400")


@router.get("/assets/{name}", include_in_schema=False)
def asset(_: Anyone, name: str) -> Response:
    return _file(f"assets/{name}", "max-age=31536000, immutable")
