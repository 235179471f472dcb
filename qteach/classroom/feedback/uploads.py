"""Zip the feedback pages under the names by which Canvas and Moodle hand them back."""

from __future__ import annotations

import html
import io
import json
import re
import zipfile
from collections import defaultdict
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from qteach.classroom.collect.receipts import Receipt, group_work, receipts
from qteach.classroom.enrol.people import letters
from qteach.classroom.folder import ClassFolder
from qteach.files import write_atomically


def pack_feedback(folder: ClassFolder, assignment: str) -> list[Path]:
    """One zip in upload/ for each LMS from which work came."""
    packs: dict[str, dict[str, bytes]] = defaultdict(dict)
    groups = group_work(folder, assignment)  # Moodle would take the id for a participant's number
    for student, receipt in receipts(folder, assignment).items():
        pages = sorted(folder.path("feedback", assignment, student).glob("[!.]*.html"))
        if pages and receipt.source == "moodle" and student not in groups:
            # With the last _, every version reads it. None allows one in the name.
            prefix = f"{receipt.name.replace('_', ' ')}_{receipt.user}_assignsubmission_file_"
            packs["moodle"] |= {f"{prefix}/feedback-{p.name}": p.read_bytes() for p in pages}
        elif pages and receipt.source == "canvas" and receipt.attachment:
            suffix, content = _for_canvas(receipt, pages)
            # Canvas takes the first two numbers for the user and the attachment.
            name = re.sub(r"\d", "", letters(receipt.name))
            prefix = f"{name}_{receipt.user}_{receipt.attachment}".lstrip("_")
            packs["canvas"][f"{prefix}_feedback{suffix}"] = content
    paths = []
    for lms in ("canvas", "moodle"):
        path = folder.root / "upload" / f"{assignment}-feedback-{lms}.zip"
        if packs[lms]:
            write_atomically(path, _zipped(packs[lms]))
            paths.append(path)
        else:
            path.unlink(missing_ok=True)
    return paths


def _for_canvas(receipt: Receipt, pages: list[Path]) -> tuple[str, bytes]:
    """Canvas hands a file back under the name of the student's own, so it must be of that kind."""
    if receipt.file.lower().endswith(".ipynb"):
        return ".ipynb", _as_notebook([page.read_text(encoding="utf-8") for page in pages])
    if receipt.file.lower().endswith(".zip") or len(pages) > 1:
        return ".zip", _zipped({page.name: page.read_bytes() for page in pages})
    return ".html", pages[0].read_bytes()


def _as_notebook(pages: list[str]) -> bytes:
    """The pages as outputs. JupyterLab drops MathML from those, so formulas are put on a line."""
    cells: list[dict[str, object]] = []
    for number, page in enumerate(pages):
        body = re.sub(r"(?s)\A.*?<body[^>]*>|</body>.*", "", page)
        body = re.sub(r"(?s)<math\b.*?</math>", _formula, body)
        output = {"output_type": "display_data", "metadata": {}, "data": {"text/html": body}}
        cell = {"cell_type": "code", "id": f"feedback-{number}", "execution_count": None}
        source = "# Your feedback is below. Running this cell clears it."
        cells.append({**cell, "metadata": {}, "source": source, "outputs": [output]})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}}
    return json.dumps({**notebook, "cells": cells}).encode()


def _on_a_line(formula: Element) -> str:
    parts = [_on_a_line(child) for child in formula]
    grouped = [part if re.fullmatch(r"[\w.]+", part) else f"({part})" for part in parts]
    match formula.tag.rpartition("}")[2], parts:
        case "mfrac", _:
            return "/".join(grouped)
        case "msqrt", _:
            return f"√({''.join(parts)})"
        case "msub" | "munder", [base, below]:
            return f"{base}<sub>{below}</sub>"
        case "msup" | "mover", [base, above]:
            return f"{base}<sup>{above}</sup>"
        case "msubsup" | "munderover", [base, below, above]:
            return f"{base}<sub>{below}</sub><sup>{above}</sup>"
        case "mtr", _:
            return ", ".join(parts)
        case "mtable", _:
            return "; ".join(parts)
    return html.escape(formula.text or "") + "".join(parts)


def _formula(found: re.Match[str]) -> str:
    try:
        return _on_a_line(fromstring(found[0]))
    except (ParseError, RecursionError):
        return found[0]


def _zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
