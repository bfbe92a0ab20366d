"""Advice for a metro, stage by stage."""

from app.api.guard import TAKES_A_FILE, Dispatcher, new_router
from app.api.parameters import TheService
from app.dispatch import metro

router = new_router("metro")


@router.post("/metro/advice", openapi_extra=TAKES_A_FILE)
def advise_metro(caller: Dispatcher, service: TheService, request: metro.AdviceRequest) -> metro.StageAdvice:
    """The dwells and speed profiles for the stage that begins now. It goes ahead of planning jobs, and waits."""
    return metro.advise(service, caller.actor, request)
