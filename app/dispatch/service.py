"""What every use case is given."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy.orm import Session

from app.dispatch.library import Library
from app.store.database import Database

NEW_JOBS = "new jobs"
"""The key in `Session.info` of the jobs that a transaction has queued."""


class Service:
    def __init__(self, database: Database) -> None:
        self.database, self.library = database, Library()
        self.reading = database.reading
        self.closing = False
        """Set when the process is asked to stop, which would otherwise wait for every stream and long request."""
        self.announce: Callable[[int], None] = lambda job_id: None
        """Wakes a worker. It must neither block nor fail: workers also find jobs by themselves, a little later."""

    @contextmanager
    def writing(self) -> Iterator[Session]:
        with self.database.writing() as session:
            yield session
        for job_id in session.info.get(NEW_JOBS, ()):
            self.announce(job_id)
