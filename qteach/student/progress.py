"""`qlib progress` and `qlib.progress()`: marks by chapter, and what to do next."""

from pathlib import Path

from qlib.models.tables import Table
from qteach.bank.catalogue import assignment_names, questions
from qteach.bank.statements import title
from qteach.files import enclosing_folder
from qteach.student import history
from qteach.student.history import History, Score

NO_FOLDER = (
    "Progress is kept in your own folder, and this is not inside one.",
    "Start the course with python start.py, and run this cell there to see your marks by chapter "
    "and what to do next.",
)


def progress() -> Table:
    """Your marks by chapter, your practice record, and what to do next.

    Returns
    -------
    Table
        From the record in your own folder. Outside that folder, it only says so.

    Examples
    --------
    >>> qlib.progress().title
    'Your progress'
    """
    folder = enclosing_folder()
    try:
        return report(folder) if folder else Table("Your progress", [], [], NO_FOLDER)
    except history.Unusable as problem:
        return Table("Your progress", [], [], [str(problem)])


def report(folder: Path) -> Table:
    past = history.read(folder)
    return Table(
        "Your progress",
        ["Chapter", "Marks", "Practice"],
        [_row(name, past) for name in assignment_names()],
        [
            "Marks are the automatic ones, as last checked. Practice counts first tries.",
            *(f"A damaged record was kept as {name}." for name in history.damaged_files(folder)),
            *(f"Next: {step}" for step in _next_steps(past)),
        ],
    )


def _chapter(name: str) -> int:
    return int(name.removeprefix("ps"))


def _scores(name: str, past: History) -> dict[str, Score]:
    marked = {key: q for key, q in questions(name).items() if q.parts}
    return {key: past.marks.get(key, Score(0, q.marks)) for key, q in marked.items()}


def _begun(name: str, past: History) -> bool:
    return not past.marks.keys().isdisjoint(questions(name))


def _unfinished(name: str, past: History) -> list[str]:
    return [key for key, score in _scores(name, past).items() if score.marks < score.out_of]


def _row(name: str, past: History) -> list[str]:
    scores = _scores(name, past).values()
    marks = f"{sum(s.marks for s in scores):g} of {sum(s.out_of for s in scores):g}"
    tallies = [past.practice[key] for key in questions(name) if key in past.practice]
    practice = f"{sum(t.right for t in tallies)} of {sum(t.tried for t in tallies)} right"
    return [
        f"{_chapter(name)}. {title(name)}",
        marks if _begun(name, past) else "-",
        practice if tallies else "-",
    ]


def _next_steps(past: History) -> list[str]:
    """The furthest assignment that is unfinished, missed practice, and then new ground."""
    names, steps = assignment_names(), []
    begun = [name for name in names if _begun(name, past)]
    unfinished = [name for name in begun if _unfinished(name, past)]
    for name in unfinished[-1:]:
        key = _unfinished(name, past)[0]
        number, question = list(questions(name)).index(key) + 1, questions(name)[key]
        steps.append(f"question {number} of release/{name}/{name}.ipynb, “{question.title}”.")
    for name in [name for name in names if any(map(past.missed, questions(name)))][-1:]:
        steps.append(f"run qlib.practice({_chapter(name)}), which returns to what you missed.")
    if not begun or begun[-1] not in unfinished:
        untouched = [name for name in names if name not in begun]
        ahead = [name for name in untouched if name > max(begun, default="")]
        for name in (ahead or untouched)[:1]:
            steps.append(f"read chapter {_chapter(name)}, then do release/{name}/{name}.ipynb.")
    return steps or ["every automatic mark is yours. Keep your hand in with qlib.practice."]
