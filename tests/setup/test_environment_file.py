"""environment.yml installs what pyproject.toml asks for."""

import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.version import Version


@pytest.fixture
def project(pytestconfig):
    text = (pytestconfig.rootpath / "pyproject.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)["project"]


def needed(project, system, machine, python="3.11"):
    where = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    listed = map(Requirement, project["dependencies"])
    return {r.name: r.specifier for r in listed if not r.marker or r.marker.evaluate(where)}


def test_conda_and_pip_agree(project, pytestconfig):
    root = pytestconfig.rootpath
    conda = yaml.safe_load((root / "environment.yml").read_text(encoding="utf-8"))
    *packages, pip = conda["dependencies"]
    wanted = needed(project, "linux", "x86_64") | {"python": project["requires-python"], "pip": ""}
    wanted["python-tzdata"] = wanted.pop("tzdata")  # conda's tzdata is not the Python package
    assert {r.name: r.specifier for r in map(Requirement, packages)} == wanted
    assert pip == {"pip": ["--editable ."]}


def test_numba_is_asked_for_only_where_it_has_a_wheel(project):
    intel = needed(project, "darwin", "x86_64", "3.13")["numba"]
    assert "0.62.1" in intel and "0.63.0" not in intel
    assert "numba" not in needed(project, "darwin", "x86_64", "3.14")
    for where in [("darwin", "arm64"), ("linux", "x86_64"), ("win32", "AMD64")]:
        assert "0.63.0" in needed(project, *where, "3.14")["numba"]


def test_every_dependency_has_a_lowest_version_to_try(project):
    listed = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    lowest = {
        r.name: [Version(s.version) for s in r.specifier if s.operator == ">="]
        for r in map(Requirement, listed)
    }
    assert all(lowest.values())
    assert lowest["typer"][0] >= Version("0.17.5")  # earlier ones fail with a new click
