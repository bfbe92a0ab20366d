"""Logs as one JSON object a line, on standard error."""

import json
import logging
import os
from datetime import UTC, datetime

from app.railway.errors import BadInputError

LEVEL_VARIABLE = "RAILMEND_LOG_LEVEL"
_TALKATIVE = ("alembic", "celery", "httpx", "httpcore", "kombu", "numba", "uvicorn")


class _AsJson(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def start_logging(usual_level: str = "info") -> None:
    # Kept in the environment, so that the solver process logs alike.
    level = os.environ[LEVEL_VARIABLE] = os.environ.get(LEVEL_VARIABLE) or usual_level
    if level.upper() not in logging.getLevelNamesMapping():
        raise BadInputError("expected debug, info, warning or error", LEVEL_VARIABLE)
    handler = logging.StreamHandler()
    handler.setFormatter(_AsJson())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)
