"""What each release recorded, in a folder named after its commit. Never renew a pin."""

import json
import tarfile
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def pinned(release, what):
    return json.loads((release / f"{what}.json").read_bytes())


def unpacked(release, what, place):
    with tarfile.open(release / f"{what}.tar.xz") as archive:
        archive.extractall(place, filter="data")
    return place.resolve() / what
