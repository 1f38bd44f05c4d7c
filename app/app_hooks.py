"""Called by the server when it starts and when it ends."""

from .page import import_tabs
from .shared import server


def on_server_loaded(_context: object) -> None:
    server.start(then=import_tabs)


def on_server_unloaded(_context: object) -> None:
    server.shut_down()
