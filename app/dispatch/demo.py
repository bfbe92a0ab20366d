"""What a new installation opens with: its first administrator, or the demo day."""

import json
import time

from sqlalchemy import select

from app.dispatch import timetables
from app.dispatch.access.roles import SERVICE
from app.dispatch.access.sessions import sign_in_link
from app.dispatch.access.users import NewUser, create_user, user_named
from app.dispatch.day import days, training
from app.dispatch.service import Service
from app.examples import find_example
from app.formats.gtfs_realtime.day import OPERATING_DAY_STARTS_S, local_date
from app.formats.importer import Options
from app.formats.native import case_as_json
from app.railway.case import Case
from app.railway.clock import format_clock
from app.railway.incident import Incident
from app.store.tables import DayRow, TimetableRow, UserRow

AREA = USER = "demo"
FIRST_ADMIN = "admin"


def first_admin_link(service: Service) -> str | None:
    """While nobody has a password, whoever starts the service needs a way in."""
    with service.reading() as session:
        users = session.scalars(select(UserRow).limit(2)).all()
    if not users:
        create_user(service, SERVICE, NewUser(name=FIRST_ADMIN, role="admin"))
    elif [(user.name, user.password_hash, user.disabled) for user in users] != [(FIRST_ADMIN, None, False)]:
        return None
    return sign_in_link(service, SERVICE, FIRST_ADMIN)


def open_demo(service: Service) -> str:
    """Today's demo day at its opening time, with nothing wrong yet. Gives the link that signs in."""
    case: Case = find_example("beijing-tianjin-day").load()
    zone = case.timetable.time_zone or "UTC"
    date = local_date(int(time.time()) - OPERATING_DAY_STARTS_S, zone)
    undisturbed = case_as_json(case.model_copy(update={"incident": Incident(now=0)}))
    source = json.dumps(undisturbed, ensure_ascii=False, separators=(",", ":")).encode()
    with service.reading() as session:
        has_user = user_named(session, USER) is not None
        day = session.scalar(select(DayRow).filter_by(area=AREA, date=date))
        timetable_id = session.scalar(select(TimetableRow.id).filter_by(area=AREA, source=source).limit(1))
    if not has_user:
        create_user(service, SERVICE, NewUser(name=USER, role="admin"))
    if timetable_id is None:
        prepared = timetables.prepare(source, "beijing-tianjin-day.json", Options())
        timetable_id = timetables.store(service, SERVICE, AREA, "beijing-tianjin-day.json", source, prepared).id
    if day:
        training.reset(service, SERVICE, day.key)
    wanted = {
        "timetable_id": timetable_id,
        "date": date,
        "time_zone": zone,
        "clock": {"time": format_clock(case.incident.now)},
    }
    days.activate(service, SERVICE, days.Activation.model_validate(wanted))
    return sign_in_link(service, SERVICE, USER, reusable=True)
