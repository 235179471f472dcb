"""Where the notebooks and pages of the course are, however qlib was installed."""

from pathlib import Path


def materials_root() -> Path:
    """The folder that holds course/, questions/, source/, release/ and docs/."""
    package = Path(__file__).resolve().parent
    in_wheel = package / "_materials"
    return in_wheel if in_wheel.is_dir() else package.parent
