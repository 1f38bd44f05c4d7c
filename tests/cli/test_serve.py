import os
import signal
import socket
import subprocess
import sys
from urllib.request import urlopen

import psutil
import pytest
from click.testing import CliRunner

from spp.cli import main
from spp.settings import Settings


def test_flags_and_variables_reach_the_server(monkeypatch):
    def replace_process(_program, arguments, environment):
        started.extend([arguments, Settings.from_environment(environment)])
        sys.exit(0)

    started = []
    monkeypatch.setattr(os, "execve", replace_process)
    variables = {"SPP_WORKERS": "3", "SPP_ORIGIN": "class.example:80"}
    CliRunner().invoke(main, ["serve", "--max-nodes", "500"], env=variables)
    arguments, settings = started
    assert (settings.max_nodes, settings.workers) == (500, 3)
    assert {"--address=127.0.0.1", "--allow-websocket-origin=class.example:80"} <= set(arguments)


def test_a_bad_limit_is_refused():
    result = CliRunner().invoke(main, ["serve", "--max-nodes", "0"])
    assert result.exit_code != 0 and "--max-nodes" in result.output


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_serves_on_loopback_and_ends_on_a_signal(tmp_path, ending):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "spp", "serve", f"--port={port}", f"--data-dir={tmp_path}"]
    with psutil.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert any("Bokeh app running" in line for line in server.stderr)
            assert urlopen(f"http://127.0.0.1:{port}/health").status == 200
            assert {link.laddr.ip for link in server.net_connections()} == {"127.0.0.1"}
            server.send_signal(ending)
            assert server.wait(30) == 0
        finally:
            if server.is_running():
                server.kill()
