"""Running the application under Uvicorn."""

import gc
import signal
import socket
from types import FrameType

import uvicorn

from app.api.application import create_app
from app.dispatch.service import Service


def serve(service: Service, listener: socket.socket) -> None:
    """Until the process is told to stop."""
    app = create_app(service)

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            service.closing = True
            super().handle_exit(sig, frame)

    # Uvicorn raises the signal again once it has stopped, which would end the process before its runner is closed.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    gc.freeze()
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    Server(config).run([listener])
