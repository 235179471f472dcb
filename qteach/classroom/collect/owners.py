"""Whose is each parcel? It has an owner only if exactly one student fits."""

from __future__ import annotations

import difflib
import re
from collections import defaultdict

from qteach.classroom.collect.parcels import Parcel, holds_work
from qteach.classroom.enrol.people import ANONYMOUS, Person, is_safe_id, letters, words
from qteach.marking.dice import normalise

NOBODY = {"untitled", "notebook", "assignment", "homework", "solution", "submission", "submissions"}


class Owners:
    def __init__(self, people: dict[str, Person], assignment: str) -> None:
        self.people = people
        self.assignment = assignment
        self.has_roster = any(person.listed for person in people.values())
        self._index: dict[tuple[str, str], set[str]] = defaultdict(set)
        for person in people.values():
            self._add(person)

    def _add(self, person: Person) -> None:
        keys = [("id", normalise(person.id)), ("canvas", person.canvas)]
        keys += [("moodle", number) for number in person.moodle]
        keys += [("handle", text) for text in person.handles]
        keys += [("name", text) for text in person.spellings]
        for key in keys:
            self._index[key].add(person.id)

    def _find(self, kind: str, text: str) -> set[str]:
        return set(self._index.get((kind, text), ())) if text else set()

    def named(self, text: str) -> set[str]:
        """Those whom the name of a file or folder fits."""
        bare = self._bare(text)
        for form in map(normalise, (text, bare)):
            if found := self._find("id", form) or self._find("handle", form):
                return found
        if found := self._find("name", letters(bare)):
            return found
        # Such as 00123_Ada_Lovelace: an id, and nothing else but that student's name.
        pieces = re.split(r"[\s_,-]+", normalise(bare))
        found = set().union(*(self._find("handle", piece) for piece in pieces))
        fits = {
            id
            for id in found
            if all(
                piece in self.people[id].handles
                or set(words(piece)) <= set(words(self.people[id].name))
                for piece in pieces
            )
        }
        return fits or (found if len(found) > 1 else set())

    def _bare(self, text: str) -> str:
        """Without the assignment's name, or what a browser adds to a second copy."""
        text = re.sub(r"(\.ipynb)?( ?\(\d+\))?$", "", text)
        title = rf"(?i)(^|[\s_.-]+){re.escape(self.assignment)}(-\d$|$|[\s_.-]+)"
        return re.sub(title, " ", text).strip()

    def candidates(self, parcel: Parcel) -> set[str]:
        if parcel.source == "folder":
            return self.named(parcel.name)
        if parcel.source == "exchange":
            login = normalise(parcel.name)
            return self._find("id", login) or self._find("handle", login)
        by_number = self._find(parcel.source, parcel.user)
        by_name = self._find("name", letters(parcel.name))
        if parcel.source == "moodle":  # Group work comes under the group's name and id.
            fitting = {n for n in by_number if self.people[n].answers_to(parcel.name, parcel.user)}
            if by_number and not fitting:
                return by_number | by_name if by_name else set()
        if by_number:  # The number decides, unless the name is another student's.
            return by_number if by_number & by_name else by_number | by_name
        by_name = by_name or self._find("handle", normalise(parcel.name))
        if parcel.source == "canvas":  # A namesake with another Canvas id is someone else.
            return {id for id in by_name if not self.people[id].canvas}
        return by_name

    def newcomer(self, parcel: Parcel) -> Person | None:
        """With no roster or no name, the student that a parcel's own label stands for."""
        if parcel.source == "moodle" and letters(parcel.name) == ANONYMOUS:
            return Person(f"{ANONYMOUS}_{parcel.user}", moodle={parcel.user: {}})
        if self.has_roster or parcel.user.startswith("anon_"):
            return None
        if parcel.source == "canvas":
            person = Person(parcel.user, last=parcel.name, canvas=parcel.user)
        elif parcel.source == "moodle":
            person = Person("_".join(words(parcel.name)), last=parcel.name)
        else:
            text = parcel.name if parcel.source == "exchange" else self._bare(parcel.name)
            if re.sub(r"\d+$", "", letters(text)) in NOBODY or not holds_work(parcel):
                return None
            person = Person(text.replace(" ", "_"), last=text if " " in text else "")
        if not is_safe_id(person.id) or self._find("id", normalise(person.id)):
            return None
        return person

    def assign(
        self, parcels: list[Parcel], settled: dict[str, str | None]
    ) -> tuple[dict[str, list[Parcel]], dict[str, str]]:
        """Each student's parcels; and for the label of each other parcel, why it has no owner."""
        owned: dict[str, list[Parcel]] = defaultdict(list)
        doubts = {}
        fresh = set()
        foreign = self.mostly_strangers([p for p in parcels if p.label not in settled])
        for parcel in parcels:
            if parcel.label in settled:
                if (id := settled[parcel.label]) in self.people:
                    owned[str(id)].append(parcel)
                if id is None or id in self.people:
                    continue
            found = self.candidates(parcel)
            if not found and (person := self.newcomer(parcel)):
                self.people[person.id] = person
                self._add(person)
                found = {person.id}
                fresh.add(person.id)
            if len(found) == 1 and foreign and self._by_name_alone(parcel, found):
                doubts[parcel.label] = f"{self._doubt(parcel, found)} by name alone"
            elif len(found) == 1:
                owned[found.pop()].append(parcel)
            else:
                doubts[parcel.label] = self._doubt(parcel, found)
        for id, own in list(owned.items()):
            # Two accounts of an LMS are two people, though the roster has only one of that name.
            accounts = {(p.source, p.user) for p in own if p.user}
            if len(accounts) > 1:
                for parcel in [p for p in own if p.user and p.label not in settled]:
                    if id not in self._find(parcel.source, parcel.user):
                        doubts[parcel.label] = f"is one of several that fit {self.people[id]}"
                        own.remove(parcel)
            if not own:
                del owned[id]
                if id in fresh:
                    del self.people[id]
        return owned, doubts

    def mostly_strangers(self, parcels: list[Parcel]) -> bool:
        """As in another class's download, where a namesake is likelier than the student."""
        named = [p for p in parcels if holds_work(p) and letters(p.name) != ANONYMOUS]
        strangers = sum(not self.candidates(parcel) for parcel in named)
        return self.has_roster and strangers > 1 and 2 * strangers > len(named)

    def _by_name_alone(self, parcel: Parcel, found: set[str]) -> bool:
        by_name = self._find("name", letters(self._bare(parcel.name)))
        return found <= by_name and not self._find(parcel.source, parcel.user)

    def _doubt(self, parcel: Parcel, found: set[str]) -> str:
        if not found and (holders := self._find(parcel.source, parcel.user)):
            return (
                f"may be a group's: it has the number of {self.people[min(holders)]}, not the name"
            )
        if found:
            return "fits " + " and ".join(str(self.people[id]) for id in sorted(found))
        texts = {text: ids for (kind, text), ids in self._index.items() if kind in ("id", "name")}
        close = difflib.get_close_matches(letters(self._bare(parcel.name)), texts, 1, 0.7)
        near = [str(self.people[id]) for text in close for id in texts[text] if id in self.people]
        return "fits no student" + (f" (the nearest is {min(near)})" if near else "")
