"""An invented class, in the formats of Canvas and Moodle."""

import csv
import zipfile
from pathlib import Path

from qteach.classroom.enrol.roster import import_roster

CANVAS_GRADEBOOK = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (88),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Núñez, José",501,007,jose,A,9.00,90
"Li, Wei",502,010,wei1,A,,
"Li, Wei",503,011,wei2,B,,
"Lovelace, Ada",504,120,ada,B,,
"Student, Test",599,,5f0c3d1e,A,,
"""
PARTICIPANTS = """\
\ufeff"First name","Last name","ID number","Email address",Groups
José,Núñez,007,jose@example.org,
Wei,Li,010,wei1@example.org,
Wei,Li,011,wei2@example.org,
Ada,Lovelace,120,ada@example.org,
"""
WORKSHEET = """\
\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",\
"Last modified (submission)","Last modified (grade)"
"Participant 71","José Núñez",jose@example.org,"Submitted for grading - 2 hours late",,100.00,\
"Friday, 5 March 2027, 7:05 PM",-
"Participant 72","Wei Li",wei1@example.org,"No submission",,100.00,-,-
"Participant 73","Wei Li",wei2@example.org,"Submitted for grading",,100.00,\
"Friday, 5 March 2027, 9:00 AM",-
"Participant 74","Ada Lovelace",ada@example.org,"No submission",,100.00,-,-
"""


def enrol(folder, text):
    file = folder.root.parent / "people.csv"
    file.write_text(text, encoding="utf-8")
    return import_roster(folder, file)


def download(folder, files):
    path = folder.root.parent / "download.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def case(name):
    return (Path(__file__).with_name("cases") / f"{name}.csv").read_text(encoding="utf-8")


def exported_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
