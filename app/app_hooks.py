"""Called by the server when it starts and when it ends."""

from .page import import_tabs
from .shared import server


def on_server_loaded(_context: object) -> None:
    try:
        import_tabs()
    finally:  # one broken tab must not keep the others waiting
        server.start()


def on_server_unloaded(_context: object) -> None:
    server.shut_down()
