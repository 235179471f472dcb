"""After a change to marks or deadlines: bring the pages up to date, and hand them back."""

from __future__ import annotations

import copy
import logging
import shutil
from dataclasses import replace
from pathlib import Path

from nbgrader.coursedir import CourseDirectory
from nbgrader.exchange import ExchangeError, ExchangeFactory
from nbgrader.utils import notebook_hash

from qteach.classroom.collect import intake
from qteach.classroom.collect.intake import pack_feedback
from qteach.classroom.collect.receipts import group_work
from qteach.classroom.deadlines import dates
from qteach.classroom.deadlines.late_policy import (
    LatePolicy,
    duration,
    read_time,
    show_time,
    time_zone,
)
from qteach.classroom.deadlines.lateness import PENALISED
from qteach.classroom.enrol.roster import some
from qteach.classroom.feedback.pages import write_feedback
from qteach.classroom.folder import ClassFolder
from qteach.classroom.grade import master
from qteach.classroom.grade.limits import Limits
from qteach.classroom.grade.submission import fingerprint
from qteach.classroom.marks import read_sheet
from qteach.classroom.outcome import ClassError
from qteach.files import write_atomically


def refresh_deadlines(folder: ClassFolder, assignment: str) -> list[str]:
    """Apply the deadlines, to the pages too, and say how they stand. No notebook is run."""
    notes = dates.apply(folder, assignment)
    write_feedback(folder, assignment)
    sheet, zone = read_sheet(folder, assignment), time_zone(folder.config)
    if sheet.due is None:
        return [f"{assignment} has no due date.", *notes]
    lines = [f"{assignment} is due {show_time(sheet.due, zone)}. {LatePolicy.read(folder.config)}"]
    for student, extra in dates.extensions(folder, assignment).items():
        lines.append(f"  {student} has until {show_time(sheet.due + extra, zone)}.")
    for late in sheet.students.values():
        if late.seconds_late and late.status == "graded":
            cost = f"loses {round(late.penalty, 2):g}" if late.penalty else "loses nothing"
            lines.append(f"  {late.id} is {duration(late.seconds_late)} late, and {cost}.")
    return lines + [note for note in notes if not note.startswith(PENALISED)]


def undo(folder: ClassFolder, assignment: str | None) -> list[str]:
    """Take back the last import, and bring penalties, pages and packed feedback into line."""
    dates.apply_to_all(folder)  # notes the extensions of work that is about to go
    assignment, lines = intake.undo(folder, assignment)
    dates.apply_to_all(folder)
    if assignment:
        write_feedback(folder, assignment)
        packed = (folder.root / "upload").glob("*.zip")
        if any(path.name.startswith(f"{assignment}-feedback-") for path in packed):
            pack_feedback(folder, assignment)
    return lines


def set_received(folder: ClassFolder, assignment: str, student: str, when: str) -> None:
    """Give the time of a submission that came without one, or correct it."""
    time = read_time(when, time_zone(folder.config))
    directory = folder.path("submitted", assignment, student)
    standing = read_sheet(folder, assignment).students.get(student)
    if standing is None or standing.status != "graded" or not directory.is_dir():
        raise ClassError(f"No student with the id {student!r} has graded work on {assignment}.")
    wanted, outcome = master.load(folder, assignment, Limits.of(folder)), standing.outcome
    before = fingerprint(folder, wanted, student)
    write_atomically(directory / "timestamp.txt", f"{time} UTC".encode())
    with folder.gradebook() as gradebook:
        gradebook.update_or_create_submission(assignment, student, timestamp=time)
    if outcome and outcome.fingerprint == before:  # the work is the same, so it need not run again
        folder.save_outcome(replace(outcome, fingerprint=fingerprint(folder, wanted, student)))


def hand_back(folder: ClassFolder, assignment: str, *, release: bool) -> list[str]:
    """Rewrite every page; then release them to the exchange, or else pack them for the LMS."""
    notes = dates.apply(folder, assignment)
    written = write_feedback(folder, assignment)
    if not written:
        raise ClassError(f"Nothing is graded yet. Run: qlib class grade {assignment}")
    lines = [f"Feedback pages in {folder.coursedir.feedback_directory}/: {len(written)}."]
    if release:
        _release(folder, assignment, written)
        lines.append("Released to the exchange.")
    else:
        lines += [f"Packed {path}" for path in pack_feedback(folder, assignment)]
        if groups := sorted(group_work(folder, assignment)):
            lines.append(f"Not packed, since Moodle would misdeliver a group's: {some(groups)}.")
    sheet = read_sheet(folder, assignment)
    students = sheet.students.values()
    if waiting := [s.id for s in students if s.status == "graded" and s.to_review]:
        lines.append(f"Still to mark: {some(waiting)}. Run: qlib class mark")
    if ungraded := [s.id for s in students if s.status == "not graded"]:
        lines.append(f"Handed in and not graded yet: {some(ungraded)}.")
    return lines + sheet.out_of_range() + notes


def _release(folder: ClassFolder, assignment: str, students: list[str]) -> None:
    config = copy.deepcopy(folder.config)
    config.CourseDirectory.assignment_id = assignment
    step = ExchangeFactory(config=config).ReleaseFeedback(
        coursedir=CourseDirectory(config=config),
        config=config,
        log=logging.Logger("exchange", logging.CRITICAL + 1),
    )
    try:
        step.start()
        if hasattr(step, "outbound_feedback_path"):  # nbgrader's own exchange, on disk
            for student in students:
                _under_own_name(folder, assignment, student, Path(step.outbound_feedback_path))
    except (ExchangeError, OSError) as error:
        raise ClassError(
            f"The pages are written, but not released: {error}. "
            "Check c.Exchange.root in nbgrader_config.py."
        ) from None


def _under_own_name(folder: ClassFolder, assignment: str, student: str, outbound: Path) -> None:
    """`fetch_feedback` asks for a page by the name of the notebook as it was handed in."""
    feedback = folder.path("feedback", assignment, student)
    page, *others = feedback.glob("[!.]*.html")
    names = {path.stem for path in folder.path("submitted", assignment, student).glob("*.ipynb")}
    secret = (feedback / "submission_secret.txt").read_text(encoding="utf-8")
    for name in names if not others and page.stem not in names else ():
        shutil.copy(page, outbound / f"{notebook_hash(secret=secret, notebook_id=name)}.html")
