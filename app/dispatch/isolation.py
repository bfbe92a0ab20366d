"""Reading users' files in a process of their own, which can crash or take all the time it likes without harm."""

import multiprocessing
import os
import threading
from collections.abc import Callable
from functools import cache
from multiprocessing.connection import Connection
from multiprocessing.context import ForkServerContext
from typing import ParamSpec, TypeVar

from app.railway.errors import BadInputError, NoPlanError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

MOST_SECONDS = 300
_AT_ONCE = threading.Semaphore(2)


@cache
def _context() -> ForkServerContext:
    """Forking a server that has the readers loaded saves a second a file."""
    os.environ["PYTHONSAFEPATH"] = "1"  # Or an `app` in the current folder would be loaded in place of ours.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["app.dispatch.cases", "app.dispatch.timetables"])
    return context


def isolated(
    source: str, function: Callable[Arguments, Answer], *arguments: Arguments.args, **named: Arguments.kwargs
) -> Answer:
    """`source` names the input if the process fails."""
    context = _context()
    with _AT_ONCE:
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=_answer, args=(sender, function, arguments, named), daemon=True)
        process.start()
        sender.close()
        try:
            if not receiver.poll(MOST_SECONDS):
                raise BadInputError(f"reading it took more than the limit of {MOST_SECONDS} s", source)
            answer: Answer | BadInputError = receiver.recv()
        except EOFError:
            process.join()
            if (process.exitcode or 0) > 0:
                raise RuntimeError("A reader failed; its traceback is above.") from None
            raise BadInputError(
                "the reader stopped on this file; it may be damaged, or need too much memory", source
            ) from None
        finally:
            receiver.close()
            process.kill()
            process.join()
    if isinstance(answer, BadInputError):
        raise answer
    return answer


def _answer(
    sender: Connection, function: Callable[..., object], arguments: tuple[object, ...], named: dict[str, object]
) -> None:
    try:
        sender.send(function(*arguments, **named))
    except BadInputError as error:
        sender.send(error)
    except NoPlanError as error:
        sender.send(BadInputError(str(error).splitlines()))
