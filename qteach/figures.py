"""The course's course/figures/ folder, as a package that can be imported from anywhere."""

from qteach.materials import materials_root

__path__ = [str(materials_root() / "course" / "figures")]
