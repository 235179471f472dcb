"""What editors and hurried students do to cells. None of it removes any work."""

import copy


def _answers(cells):
    return [n for n, c in enumerate(cells) if c.metadata.get("nbgrader", {}).get("solution")]


def _locked(cells):
    """Those that hold nothing of the student's."""
    return [
        n
        for n, cell in enumerate(cells)
        if cell.metadata.get("nbgrader", {}).get("locked") and not cell.metadata.get("touched")
    ]


def duplicate(cells, dice):
    n = dice.choice([n for n, cell in enumerate(cells) if cell.cell_type == "code"])
    cells.insert(n + 1, copy.deepcopy(cells[n]))
    cells[n + dice.randrange(2)].id = f"copy-{dice.randrange(10**6)}"


def delete(cells, dice):
    del cells[dice.choice(_locked(cells))]


def move(cells, dice):
    whole = [n for n, cell in enumerate(cells) if not cell.metadata.get("touched")]
    cell = cells.pop(dice.choice(whole))
    places = [n for n, other in enumerate(cells) if not other.metadata.get("touched")]
    cells.insert(dice.choice([*places, len(cells)]), cell)


def split(cells, dice):
    long = [n for n in _answers(cells) if cells[n].cell_type == "code"]
    n = dice.choice([n for n in long if cells[n].source.count("\n") > 1])
    if cells[n].metadata.get("touched"):
        return
    lines = cells[n].source.split("\n")
    cut = dice.randrange(1, len(lines))
    cells[n].metadata["touched"] = True
    cells.insert(n + 1, copy.deepcopy(cells[n]))
    cells[n].source, cells[n + 1].source = "\n".join(lines[:cut]), "\n".join(lines[cut:])
    cells[n + 1].id = f"split-{dice.randrange(10**6)}"


def merge(cells, dice):
    n = dice.choice([n for n in _locked(cells) if 0 < n < len(cells) - 1]) - dice.randrange(2)
    pair = cells[n : n + 2]
    if not any(cell.metadata.get("touched") for cell in pair):
        kept = dice.choice(pair)
        kept.source = "\n\n".join(cell.source for cell in pair)
        kept.metadata["touched"] = True
        cells[n : n + 2] = [kept]


def retype(cells, dice):
    cell = dice.choice([cell for cell in cells if not cell.metadata.get("touched")])
    cell.cell_type = dice.choice([k for k in ("code", "markdown", "raw") if k != cell.cell_type])
    cell.metadata["touched"] = True


def edit_locked(cells, dice):
    cell = cells[dice.choice([n for n in _locked(cells) if cells[n].cell_type == "code"])]
    cell.source = dice.choice(["", f"# {cell.source.splitlines()[-1]}", f"{cell.source}\nprint(1)"])
    cell.metadata["touched"] = True


def unknown_label(cells, dice):
    cell = dice.choice(cells)
    cell.metadata.nbgrader["grade_id"] = "cell-0123abcd"
    cell.metadata["touched"] = True


def strip_metadata(cells, dice):
    for cell in cells:
        cell.metadata = {}


def strip_ids(cells, dice):
    for cell in cells:
        del cell["id"]


def strip_both(cells, dice):
    strip_metadata(cells, dice)
    strip_ids(cells, dice)


def colab(cells, dice):
    for cell in cells:
        cell.metadata = {"id": f"{dice.randrange(16**12):x}", "colab": {}}
        del cell["id"]


CELLS = [duplicate, delete, move, split, merge, retype, edit_locked, unknown_label]
EDITORS = [strip_metadata, strip_ids, strip_both, colab]


def at_random(cells, dice):
    harms = dice.choices(CELLS, k=dice.randint(1, 6)) + dice.sample(EDITORS, dice.randrange(2))
    for harm in harms:
        harm(cells, dice)
    return [harm.__name__ for harm in harms]
