"""Keeps the catalogues in step with the source: python -m scripts.translations [--update] [--new CODE]

It lists text that is not marked for translation and entries that lack a translation, and fails if there are any.
--update first adds new entries to each catalogue and drops those that are gone. --new starts a catalogue.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import polib

from dp.language.catalogue import FIELD, FOLDER, MESSAGE_COMMENT, fits
from scripts.interface_text import ROOT, Phrase, marked, unmarked

HEADER = {
    "Project-Id-Version": "dp",
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n != 1);",
}


def _entries(phrases: list[Phrase], old: polib.POFile) -> Iterator[polib.POEntry]:
    """One for each text, with the file of its first use as a hint for the translator."""
    known, forms = {entry.msgid: entry for entry in old}, int(old.metadata["Plural-Forms"].split(";")[0].split("=")[1])
    messages = {phrase.text for phrase in phrases if phrase.is_message and FIELD.search(phrase.text)}
    for text, phrase in sorted({phrase.text: phrase for phrase in reversed(phrases)}.items()):
        entry = known.get(text) or polib.POEntry(msgid=text)
        if phrase.plural and not entry.msgid_plural:
            entry.msgstr_plural = dict.fromkeys(range(forms), "")
        entry.msgid_plural, entry.comment = phrase.plural, MESSAGE_COMMENT * (text in messages)
        entry.occurrences = [(phrase.path.relative_to(ROOT).as_posix(), "")]
        yield entry


def update(path: Path, phrases: list[Phrase]) -> None:
    catalogue = polib.pofile(str(path), wrapwidth=0)
    catalogue[:] = sorted(_entries(phrases, catalogue), key=lambda entry: entry.occurrences)
    catalogue.save()


def missing(path: Path, phrases: list[Phrase]) -> Iterator[str]:
    catalogue = polib.pofile(str(path))
    comments = {entry.msgid: entry.comment for entry in catalogue}
    for entry in _entries(phrases, catalogue):
        forms = entry.msgstr_plural.values() or [entry.msgstr]
        if not entry.translated():
            yield f"{path.name}: no translation of {entry.msgid!r}"
        elif not all(fits(form, entry.msgid + entry.msgid_plural) for form in forms):
            yield f"{path.name}: the translation of {entry.msgid!r} has a field that the English lacks"
        elif comments[entry.msgid] != entry.comment:
            yield f"{path.name}: {entry.msgid!r} needs --update"


def not_marked() -> list[str]:
    return [f"{phrase.path.relative_to(ROOT)}: not marked: {phrase.text}" for phrase in unmarked()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--update", action="store_true")
    parser.add_argument("--new", metavar="CODE")
    arguments, phrases = parser.parse_args(), marked()
    if code := arguments.new:
        if (path := FOLDER / f"{code}.po").exists():
            sys.exit(f"{path} exists already.")
        catalogue = polib.POFile()
        catalogue.metadata = {**HEADER, "Language": code, "X-Language-Name": code}
        catalogue.save(str(path))
    problems = not_marked()
    for path in sorted(FOLDER.glob("*.po")):
        if arguments.update or arguments.new:
            update(path, phrases)
        problems += missing(path, phrases)
    print(*problems, f"{len(problems)} to do.", sep="\n")
    sys.exit(bool(problems))


if __name__ == "__main__":
    main()
