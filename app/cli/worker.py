"""`railmend worker` and `railmend migrate`."""

import argparse
import os

from app.cli.console import Commands, say
from app.cli.service import add_data_dir, opened_service
from app.railway.errors import BadInputError


def register(commands: Commands) -> None:
    parser = commands.add_parser("worker", help="run jobs for a service on PostgreSQL and Redis")
    parser.add_argument("--check", action="store_true", help="only say whether a worker on this machine is ready")
    parser.set_defaults(run=lambda options: check(options) if options.check else work(options))
    parser = commands.add_parser("migrate", help="bring the database up to this release, as serve and worker also do")
    add_data_dir(parser)
    parser.set_defaults(run=migrate)


def work(options: argparse.Namespace) -> int:
    from app.dispatch.logs import start_logging
    from app.dispatch.settings import BROKER_VARIABLE, DATABASE_VARIABLE
    from workers.broker import Announcer, consume
    from workers.runner import Runner

    if not (broker_url := os.environ.get(BROKER_VARIABLE)):
        raise BadInputError(
            f"set {DATABASE_VARIABLE} and {BROKER_VARIABLE}; without them `railmend serve` runs the jobs"
        )
    with opened_service(options) as (service, _):
        start_logging()
        service.announce = Announcer(broker_url)
        runner = Runner(service)
        try:
            consume(broker_url, runner)
        finally:
            runner.close()
    return 0


def check(options: argparse.Namespace) -> int:
    from app.dispatch.jobs.workers import is_ready_here

    with opened_service(options) as (service, _):
        ready = is_ready_here(service)
    say("A worker on this machine is ready." if ready else "No worker on this machine is ready.")
    return 0 if ready else 1


def migrate(options: argparse.Namespace) -> int:
    with opened_service(options):
        say("The database is up to date.")
    return 0
