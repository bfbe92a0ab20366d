"""`railmend key` and `railmend user`: the first ways into a service. The rest is done on its screen."""

import argparse
import getpass
import sys

from app.cli.console import Commands, say
from app.cli.service import add_data_dir, opened_service
from app.railway.errors import BadInputError

ROLES = ("viewer", "dispatcher", "admin")


def register(commands: Commands) -> None:
    keys = commands.add_parser("key", help="make an API key").add_subparsers(metavar="ACTION", required=True)
    users = commands.add_parser("user", help="make a user, or let one back in").add_subparsers(
        metavar="ACTION", required=True
    )
    for group, action, run, text in (
        (keys, "create", create_key, "print a new key, which is shown only once"),
        (users, "create", create_user, "make a user; the password is asked for, or read from standard input"),
        (users, "password", set_password, "set a user's password, and enable the user"),
        (users, "link", make_link, "print a link that signs a user in, once, within an hour"),
    ):
        parser = group.add_parser(action, help=text)
        parser.add_argument("name", metavar="NAME")
        if action == "create":
            parser.add_argument("--role", choices=ROLES, required=True)
        if action == "link":
            parser.add_argument("--url", default="http://127.0.0.1:8000", help="the service's address")
        add_data_dir(parser)
        parser.set_defaults(run=run)


def _password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    if (password := getpass.getpass("Password: ")) != getpass.getpass("Again: "):
        raise BadInputError("the two passwords differ")
    return password


def create_key(options: argparse.Namespace) -> int:
    from app.dispatch.access import keys, roles

    with opened_service(options) as (service, _):
        created = keys.create_key(service, roles.COMMAND_LINE, keys.NewKey(name=options.name, role=options.role))
    say(f"The {created.role} key {created.name}, which is not shown again:", sys.stderr)
    say(created.key)
    return 0


def create_user(options: argparse.Namespace) -> int:
    from app.dispatch.access import roles, users

    with opened_service(options) as (service, _):
        wanted = users.NewUser(name=options.name, role=options.role, password=_password())
        say(f"Created the {wanted.role} {users.create_user(service, roles.COMMAND_LINE, wanted).name}.")
    return 0


def set_password(options: argparse.Namespace) -> int:
    from app.dispatch.access import roles, users

    with opened_service(options) as (service, _):
        with service.reading() as session:
            user = users.user_named(session, options.name)
        if user is None:
            raise BadInputError(f"there is no user called {options.name}")
        users.change_user(service, roles.COMMAND_LINE, user.id, users.UserChange(password=_password(), disabled=False))
    say(f"Set the password of {user.name}.")
    return 0


def make_link(options: argparse.Namespace) -> int:
    from app.dispatch.access import roles, sessions

    with opened_service(options) as (service, _):
        say(options.url.rstrip("/") + sessions.sign_in_link(service, roles.COMMAND_LINE, options.name))
    return 0
