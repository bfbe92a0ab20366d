"""Migrations, the audit log's guard, and what the commands say of a database that they cannot use."""

import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import URL, make_url, text
from sqlalchemy.exc import DatabaseError

from app.dispatch import audit
from app.formats.native import parse_case, parse_plan
from app.railway.checker import check_plan
from app.railway.errors import BadInputError
from app.store.database import Database
from app.store.migrate import migrate
from app.store.tables import Row
from tests.service import backends
from tests.service.desk import ok
from tests.service.installations import InProcess
from tests.service.processes import free_port


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    with ExitStack() as stack:
        url = URL.create("sqlite", database=str(tmp_path / "railmend.sqlite"))
        if request.param == "postgresql":
            made = stack.enter_context(backends.Database(request.getfixturevalue("postgresql")))
            url = make_url(made.url).set(drivername="postgresql+psycopg")
        database = Database(url)
        stack.callback(database.close)
        migrate(database)
        yield database


def test_the_migrations_build_what_the_models_describe(database):
    migrate(database)
    with database.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True, "compare_server_default": True})
        assert compare_metadata(context, Row.metadata) == []


@pytest.mark.parametrize("statement", ["UPDATE audit SET actor = 'nobody'", "DELETE FROM audit"])
def test_the_audit_log_can_only_grow(database, statement):
    with database.writing() as session:
        audit.record(session, "tests", "tried", "a NUL \x00 does no harm")
    with pytest.raises(DatabaseError, match="append-only"), database.writing() as session:
        session.execute(text(statement))


def test_a_database_from_a_later_release_is_left_alone(database):
    with database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(BadInputError, match="from a later release"):
        migrate(database)


@pytest.mark.parametrize(
    ("variables", "command", "complaint"),
    [
        ({"DATABASE": "mysql://host/x"}, "migrate", "RAILMEND_DATABASE_URL: expected an address such as postgresql://"),
        ({"DATABASE": "postgresql://me:hunter2@127.0.0.1:{port}/x"}, "migrate", "/x: the database cannot be used"),
        ({"BROKER": "redis://127.0.0.1:{port}"}, "serve", "set RAILMEND_DATABASE_URL too"),
        ({}, "worker", "without them `railmend serve` runs the jobs"),
    ],
)
def test_a_wrong_set_up_is_named(railmend, monkeypatch, variables, command, complaint):
    for name in ("DATABASE", "BROKER"):
        monkeypatch.setenv(f"RAILMEND_{name}_URL", variables.get(name, "").format(port=free_port()))
    status, _, err = railmend(command)
    assert (status, complaint in err, "hunter2" in err) == (2, True, False)


def test_a_data_folder_that_holds_something_else_is_named(railmend, monkeypatch, tmp_path):
    monkeypatch.setenv("RAILMEND_DATABASE_URL", "")
    (tmp_path / "railmend.sqlite").write_text("a shopping list, long enough to be taken for a header" * 9)
    status, _, err = railmend("key", "create", "x", "--role", "viewer", "--data-dir", tmp_path)
    assert (status, "railmend.sqlite: the database cannot be used: file is not a database" in err) == (2, True)


@pytest.mark.parametrize("dump", sorted(Path(__file__).with_name("stored").glob("*.sql")), ids=lambda dump: dump.stem)
def test_what_a_release_stored_opens_whole(dump, tmp_path):
    with closing(sqlite3.connect(tmp_path / "railmend.sqlite")) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    client = InProcess(tmp_path).client(None)
    ok(client.post("/session", json={"name": "desk", "password": "a stored password"}))
    day = ok(client.get("/days/line-2025-01-01"))
    # T1 is 12 min late at four events and T3 is pinned 1 min late; T2 has since been reported late.
    assert (day["plan_in_force"]["cost"], len(day["pins"]), len(day["disruptions"])) == (52, 1, 1)
    assert "T2" in {actual["train"] for actual in ok(client.get(f"/days/{day['id']}/case"))["incident"]["actuals"]}
    for version in ok(client.get(f"/days/{day['id']}/plans"))["items"]:
        case, plan = (ok(client.get(f"/plans/{version['id']}/{part}")) for part in ("case", "content"))
        verdict = check_plan(parse_case(case), parse_plan(plan))
        assert (verdict.valid, verdict.cost) == (True, version["cost"])
    assert ok(client.get(f"/jobs/{ok(client.get('/jobs'))['items'][0]['id']}/result"))["cost"] == 0
    assert ok(client.get("/timetables/1/report"))["source_format"] == "case"
    assert "plan.approved" in {entry["action"] for entry in ok(client.get("/audit"))["items"]}
