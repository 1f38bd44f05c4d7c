"""Work in a process of its own, for what would hold the GIL for seconds."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from spp.sweep.local import lower_priority

Report = Callable[[float], object]
# It ends by itself when nobody reads its reports any more.
_SERVE = """
import pickle, sys
out, sys.stdout = sys.stdout.buffer, sys.stderr
def send(*message):
    pickle.dump(message, out)
    out.flush()
send("result", pickle.load(sys.stdin.buffer)(lambda share: send("progress", share)))
"""


def python(code: str, **streams: Any) -> psutil.Popen:
    """Start this Python on some code, with the same modules."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    return psutil.Popen([sys.executable, "-P", "-c", code], env=environment, **streams)


def run_apart(work: Callable[[Report], Any], report: Report, cancelled: threading.Event) -> Any:
    """Return ``work(report)``, which must pickle; or None, soon after `cancelled` is set."""
    with python(_SERVE, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        lower_priority(process)
        try:
            pickle.dump(work, process.stdin)
            process.stdin.close()
            while not cancelled.is_set():
                kind, value = pickle.load(process.stdout)
                if kind == "result":
                    return value
                report(value)
        finally:
            with suppress(psutil.Error):
                process.kill()
    return None
