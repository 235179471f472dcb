"""A class on a real hub, started as docs/hosting.md says. test_hub.py runs this in isolation."""

import json
import os
import re
import secrets
import subprocess
import sysconfig
import time
import uuid
from contextlib import closing, suppress
from pathlib import Path

import requests
import websocket

from qteach.classroom.folder import ClassFolder
from tests.qteach.classroom import private_machine
from tests.qteach.classroom.classes import answered

HUB = "http://127.0.0.1:8000"
CLASS = Path("/srv/home/teacher/queueing")


def shell(script):
    subprocess.run(["bash", "-ec", script], cwd="/srv", check=True)


def wait_until(ready):
    deadline = time.monotonic() + 240
    while time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            if ready():
                return
        time.sleep(0.3)
    raise TimeoutError


class Visitor:
    """Someone at a browser."""

    def __init__(self, name, password):
        self.name, self.base, self.http = name, f"/user/{name}/", requests.Session()
        self.http.trust_env = False
        self.http.get(f"{HUB}/hub/login")
        form = {"username": name, "password": password, "_xsrf": self.http.cookies["_xsrf"]}
        self.login = self.http.post(f"{HUB}/hub/login", form, allow_redirects=False).status_code

    def open_lab(self):
        assert self.login == 302
        self.http.get(f"{HUB}/hub/spawn")
        wait_until(lambda: self.base in self.http.get(f"{HUB}/hub/spawn-pending/{self.name}").url)
        return self.http.get(HUB + self.base)

    def ask(self, method, path, **options):
        headers = {"X-XSRFToken": self.http.cookies.get("_xsrf", path=self.base)}
        return self.http.request(method, HUB + self.base + path, headers=headers, **options)

    def panel(self, action, **form):
        """A button of the Assignment List."""
        form |= {"course_id": "queueing", "assignment_id": "ps07"}
        reply = self.ask("POST", f"assignments/{action}", data=form).json()
        assert reply["success"], reply
        return reply["value"]

    def type(self, command):
        """Run a command in a terminal of their JupyterLab. Returns what it showed."""
        terminal = self.ask("POST", "api/terminals").json()["name"]
        address = f"{HUB}{self.base}terminals/websocket/{terminal}"
        cookies = self.http.prepare_request(requests.Request("GET", address)).headers["Cookie"]
        end, shown = uuid.uuid4().hex, ""
        options = {"cookie": cookies, "timeout": 240, "http_no_proxy": ["127.0.0.1"]}
        with closing(websocket.create_connection(f"ws{address[4:]}", **options)) as line:
            line.send(json.dumps(["stdin", f"{command}; echo {end[:8]}''{end[8:]}\r"]))
            while end not in shown:
                kind, text, *_ = json.loads(line.recv())
                shown += text if kind == "stdout" else ""
        print(shown)
        return shown


def start(template):
    """Returns the passwords."""
    scripts = sysconfig.get_path("scripts")
    os.environ |= {"CLASS": str(CLASS), "PATH": f"{scripts}:/usr/sbin:/usr/bin:/sbin:/bin"}
    password = secrets.token_hex(8)
    for name in ("teacher", "stranger"):
        shell(f"useradd -m -s /bin/bash {name}; echo {name}:{password} | chpasswd")
    shell(f"cp -r {template} $CLASS; chown -R teacher: $CLASS")
    page = (private_machine.ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    accounts, hub = re.findall(r"(?s)```sh\n(.*?)```", page)
    shell(accounts)
    subprocess.Popen(["bash", "-ec", hub.replace("/opt/qlib/bin", scripts)])
    probe = requests.Session()
    probe.trust_env = False
    wait_until(lambda: probe.get(f"{HUB}/hub/login").ok)
    issued = dict(line.split(":") for line in Path("/srv/passwords.txt").read_text("utf-8").split())
    return {"teacher": password, "stranger": password, **issued}


def story(passwords):
    stranger = Visitor("stranger", passwords["stranger"])
    assert stranger.login in (200, 403)  # JupyterHub 5.2 shows the form again with 200
    assert "/hub/login" in stranger.http.get(f"{HUB}/hub/home").url
    assert Visitor("ann", passwords["teacher"]).login == stranger.login

    teacher, ann = (Visitor(name, passwords[name]) for name in ("teacher", "ann"))
    teacher.open_lab()
    teacher.type("qlib class release ps07")

    lab = ann.open_lab()
    assert lab.url.endswith("00_start_here.ipynb")
    chapter = ann.ask("GET", "api/contents/course/07_open_jackson_networks.ipynb").json()
    assert all(c["metadata"]["trusted"] for c in chapter["content"]["cells"] if c.get("outputs"))
    off = json.loads(re.search(r'"disabledExtensions": (\[.*?\])', lab.text)[1])
    assert "@jupyter/nbgrader:formgrader" in off and "@jupyter/nbgrader:assignment-list" not in off
    ann.panel("fetch")
    work = "api/contents/release/ps07/ps07.ipynb"
    assert ann.ask("GET", work).ok
    notebook = answered(ClassFolder(CLASS), "ann", skip=["clinic"])
    assert ann.ask("PUT", work, json={"type": "notebook", "content": notebook}).ok
    ann.panel("submit")

    assert ann.ask("GET", "formgrader/api/assignments").status_code == 404
    assert ann.http.get(f"{HUB}/user/teacher/formgrader/api/assignments").status_code == 403
    assert ann.type(f"ls {CLASS} /srv/home/bob /srv/qlib-hub").count("Permission denied") == 3

    assert "NOT ISOLATED" not in teacher.type("qlib class grade ps07")
    (graded,) = teacher.ask("GET", "formgrader/api/submissions/ps07").json()
    assert (graded["student"], graded["score"]) == ("ann", 25)
    teacher.type("qlib class feedback ps07 --release")
    ann.panel("fetch_feedback")
    (page,) = Path("/srv/home/ann/my-work/release/ps07/feedback").glob("*/ps07.html")
    assert "25 of 33 marks" in page.read_text(encoding="utf-8")


if __name__ == "__main__":
    template = os.open(".", os.O_RDONLY)  # the class folder, which set_up may cover
    private_machine.set_up()
    story(start(f"/proc/1/fd/{template}/."))
    print("The story ended well.")
