"""`railmend serve`: the web service."""

import argparse
import socket
import sys
from contextlib import ExitStack

from app.cli.console import Commands, say
from app.cli.service import add_data_dir, opened_service
from app.railway.errors import BadInputError

USUAL_PORT = 8000


def _port(text: str) -> int:
    if text.isdecimal() and int(text) < 2**16:
        return int(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a port")


def register(commands: Commands) -> None:
    parser = commands.add_parser("serve", help="run the service and its screen")
    parser.add_argument("--port", type=_port, metavar="N", help=f"default {USUAL_PORT}; 0 takes any that is free")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default 127.0.0.1)")
    add_data_dir(parser)
    parser.add_argument("--demo", action="store_true", help="load a synthetic day, and print a link that signs in")
    parser.set_defaults(run=run)


def _listen(host: str, port: int | None, *, any_will_do: bool) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family, backlog=2048)
    except OSError as error:
        if port is None and any_will_do:
            return _listen(host, 0, any_will_do=False)
        raise BadInputError(f"cannot listen: {error.strerror}; --host and --port choose where", host) from None


def run(options: argparse.Namespace) -> int:
    from app.api.server import serve
    from app.dispatch import demo
    from app.dispatch.logs import start_logging
    from workers.runner import Runner

    with ExitStack() as stack:
        service, settings = stack.enter_context(opened_service(options))
        listener = stack.enter_context(_listen(options.host, options.port, any_will_do=options.demo))
        # At a terminal, a line for each request would scroll the link away.
        start_logging("warning" if options.demo or sys.stderr.isatty() else "info")
        if settings.broker_url:
            from workers.broker import Announcer

            service.announce = Announcer(settings.broker_url)
        else:
            runner = Runner(service)
            stack.callback(runner.close)
            service.announce = runner.wake
        host, port = listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        # A shared installation's output goes to logs, where no link should be.
        is_local = service.database.is_sqlite
        link = demo.open_demo(service) if options.demo else demo.first_admin_link(service) if is_local else None
        say(f"Railmend is at {address}" + (f", with its data in {settings.database_url.database}" if is_local else ""))
        if link:
            say(f"Open this link to sign in:\n\n  {address}{link}\n")
        sys.stdout.flush()
        serve(service, listener)
    return 0
