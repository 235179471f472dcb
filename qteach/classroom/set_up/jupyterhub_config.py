"""JupyterHub for one class. `qlib class hub` puts this in the class folder; see docs/hosting.md.

Run it as root, in a folder of root's for the hub's own database:
    jupyterhub -f CLASS_FOLDER/hub/jupyterhub_config.py
"""

import os
import sysconfig
from pathlib import Path

from qlib.classroom.hub import HostedClass

c = get_config()  # type: ignore[name-defined]  # noqa: F821  (JupyterHub supplies it)

hosted = HostedClass.read(Path(__file__).parent)
hosted.open_exchange()
scripts = Path(sysconfig.get_path("scripts"))

# Reachable from this machine only. Passwords need HTTPS, so put a web server that has it in front.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.ConfigurableHTTPProxy.command = [str(scripts / "configurable-http-proxy")]

# Each person logs in with their own account on this machine, and only if they are listed.
c.JupyterHub.authenticator_class = "pam"
c.Authenticator.allow_all = False
c.Authenticator.allow_existing_users = False
c.Authenticator.allowed_users = {hosted.instructor, *hosted.students}

# Each JupyterLab runs under its user's account. That is what keeps the class folder closed.
c.JupyterHub.spawner_class = "localprocess"
c.Spawner.pre_spawn_hook = lambda spawner: setattr(
    spawner, "cmd", hosted.command(spawner.user.name)
)
c.Spawner.environment = {
    "PATH": f"{scripts}{os.pathsep}/usr/local/bin:/usr/bin:/bin",
    "OMP_NUM_THREADS": "1",  # the cores are shared by the class
}
c.Spawner.http_timeout = 120  # a whole class may log in at once
