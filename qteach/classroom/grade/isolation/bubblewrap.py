"""What a student's code can see: the system's programs, this Python, and the course's code."""

import os
import site
import subprocess
import sys
from pathlib import Path

import qlib
from qteach import materials
from qteach.bank.catalogue import bank_folder
from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade.limits import Limits
from qteach.materials import materials_root

HOME = "/tmp/.student"
PACKAGE = Path(materials.__file__).parent
_SYSTEM = ("/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store")
_SETTINGS = ("ld.so.cache", "alternatives", "fonts", "localtime", "matplotlibrc", "mime.types")
_APPARMOR_SIGNS = ("Failed RTM_NEWADDR", "setting up uid map", "Creating new namespace failed")
_APPARMOR_REMEDY = """ On Ubuntu 24.04, AppArmor stops it until you load its profile:
  sudo apt-get install apparmor-profiles
  sudo install -m 644 /usr/share/apparmor/extra-profiles/bwrap-userns-restrict /etc/apparmor.d/
  sudo apparmor_parser -r /etc/apparmor.d/bwrap-userns-restrict"""


def remedy(cause: str) -> str:
    """What to add to a message about this failure of bubblewrap."""
    return _APPARMOR_REMEDY if any(sign in cause for sign in _APPARMOR_SIGNS) else ""


def import_paths() -> list[str]:
    """Where a child must look besides its defaults: it has another home, and no PYTHONPATH."""
    own = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    return [*own, str(PACKAGE.parent)]


def visible(limits: Limits) -> list[Path]:
    # Parts of each prefix, since an environment may have been made in a folder that holds more.
    prefixes = {Path(sys.prefix), Path(sys.base_prefix), Path(sys.executable).resolve().parents[1]}
    paths = {
        *map(Path, _SYSTEM),
        *(Path("/etc", name) for name in _SETTINGS),
        *(prefix / part for prefix in prefixes for part in ("bin", "lib", "lib64", "pyvenv.cfg")),
        *map(Path, import_paths()[:-1]),
        PACKAGE,
        Path(qlib.__file__).parent,
        bank_folder(),
        materials_root() / "course",  # feedback quotes the chapters' headings
        *limits.visible_folders,
    }
    return sorted(path for path in paths if path.exists())


def private(folder: ClassFolder) -> set[Path]:
    """What is covered up even where it lies inside something visible."""
    course = folder.coursedir
    steps = ("source", "release", "submitted", "autograded", "feedback")
    paths = {folder.root, Path.home(), materials_root(), PACKAGE / "_materials"}
    paths.update(bank_folder().glob("*/answer.*"))
    paths |= {folder.root / getattr(course, f"{step}_directory") for step in steps}
    paths.add(Path(folder.config.Exchange.get("root", "/usr/local/share/nbgrader/exchange")))
    if course.db_url.startswith("sqlite:///"):
        paths.add(folder.root / course.db_url.removeprefix("sqlite:///"))
    for prefix in {sys.prefix, sys.base_prefix, "/usr", "/usr/local"}:
        paths.update(Path(prefix).glob("lib/python*/*-packages/q*/_materials"))
    return {path.resolve() for path in paths if path.exists()}


def command(program: str, folder: ClassFolder, limits: Limits) -> list[str]:
    """bubblewrap and its options, up to the program to run."""
    shown, secret = visible(limits), private(folder)
    mounts = [(path, ["--ro-bind", str(path), str(path)]) for path in shown]
    covers = {
        path / hidden.relative_to(real): hidden.is_dir()
        for path, real in ((path, path.resolve()) for path in shown)
        for hidden in secret
        if hidden.parts[: len(real.parts)] == real.parts
    }
    # Whatever lies under a covered folder has gone already, unless it is shown again.
    for place, is_folder in sorted(covers.items()):
        mounted = {path for path, _ in mounts}
        above = next(path for path in (place, *place.parents) if path in mounted)
        if above not in covers or above == place:
            cover = ["--tmpfs"] if is_folder else ["--ro-bind", os.devnull]
            mounts.append((place, [*cover, str(place)]))
    mounts.sort(key=lambda mount: mount[0])

    usage = subprocess.run([program, "--help"], capture_output=True, text=True, check=False).stdout
    size = ["--size", str(limits.memory)] if "--size" in usage else []
    words = [program, "--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
    words += ["--proc", "/proc", "--dev", "/dev", "--chdir", "/"]
    words += [*size, "--tmpfs", "/tmp", *size, "--tmpfs", "/dev/shm", "--dir", HOME]
    words += [word for _, mount in mounts for word in mount]
    link = Path(sys.executable)
    while link.is_symlink():  # a step on the way to the interpreter may be out of sight
        link = Path(os.path.normpath(link.parent / link.readlink()))
        if not any(link.is_relative_to(path) for path in shown):
            words += ["--symlink", str(link.resolve()), str(link)]
    sealed = ["/", "/dev", "/proc", *(mount[1] for _, mount in mounts if mount[0] == "--tmpfs")]
    return words + [word for path in sealed for word in ("--remount-ro", path)]
