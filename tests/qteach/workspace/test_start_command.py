"""`qlib start` as a server: who can reach it, what it touches and how it ends."""

import json
import socket
import subprocess
import sys
from dataclasses import replace
from urllib.error import HTTPError

import psutil
import pytest
import websocket

from tests.browser.server import ROOT, running_server, stop

QLIB = [sys.executable, "-m", "qlib"]


def start_kernel(server):
    """Wait for its first message: a kernel stopped while it is importing prints a traceback."""
    kernel = server.api("api/kernels", {"name": "python3"})["id"]
    url = f"{server.origin.replace('http', 'ws')}/api/kernels/{kernel}/channels"
    channels = websocket.create_connection(
        f"{url}?session_id=test&token={server.token}", timeout=120, http_no_proxy=["127.0.0.1"]
    )
    channels.recv()
    channels.close()


def test_the_users_own_jupyter_set_up_is_neither_obeyed_nor_changed(tmp_path):
    config, data = tmp_path / "config", tmp_path / "data"
    (data / "kernels/python3").mkdir(parents=True)
    other = {"argv": ["another-python"], "display_name": "Other", "language": "python"}
    (data / "kernels/python3/kernel.json").write_text(json.dumps(other), encoding="utf-8")
    config.mkdir()
    lax = {"ServerApp": {"ip": "localhost", "token": ""}, "IdentityProvider": {"token": ""}}
    (config / "jupyter_server_config.json").write_text(json.dumps(lax), encoding="utf-8")
    env = {
        "JUPYTER_CONFIG_DIR": str(config),
        "JUPYTER_DATA_DIR": str(data),
        "JUPYTER_RUNTIME_DIR": str(tmp_path / "runtime"),
        "JUPYTER_PREFER_ENV_PATH": "0",
    }
    with running_server(tmp_path / "work", command=QLIB, env=env) as server:
        with pytest.raises(HTTPError, match="403"):
            replace(server, token="").api("api/contents")
        # The browser is sent to this file, which must lead on to the address that is printed.
        redirect = next((tmp_path / "runtime").glob("*-open.html"))
        assert server.url in redirect.read_text(encoding="utf-8")
        start_kernel(server)
        process = psutil.Process(server.process.pid)
        family = [process, *process.children(recursive=True)]
        sockets = [c for member in family for c in member.net_connections()]
        assert {c.laddr.ip for c in sockets if c.status == "LISTEN"} == {"127.0.0.1"}
        kernel = next(member for member in family if "ipykernel_launcher" in member.cmdline())
        assert kernel.cmdline()[0] == process.cmdline()[0]

        status = stop(server.process)
        assert psutil.wait_procs(family, timeout=10)[1] == []
        assert "Traceback" not in server.log.read_text(encoding="utf-8")
        assert status == 0 or sys.platform == "win32"
    assert {path.name for path in config.iterdir()} <= {"jupyter_server_config.json", "migrated"}


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        command = [*QLIB, "start", tmp_path, "--no-browser", "--port", port]
        result = subprocess.run(command, capture_output=True, text=True, timeout=180)
    assert result.returncode == 1
    assert f"Cannot use port {port}" in result.stderr


def test_the_checkout_is_refused():
    command = [*QLIB, "start", ROOT, "--no-browser"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    assert "originals" in result.stderr and "Traceback" not in result.stderr
