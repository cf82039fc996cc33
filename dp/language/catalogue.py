"""One language's translations, read from its PO file."""

import functools
import gettext
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from attrs import Factory, frozen

FOLDER = Path(__file__).parent
ENGLISH = "en"
# The PO comment that marks an entry for `tr_message`, whose text arrives with its fields filled in.
MESSAGE_COMMENT = "message"
# A field whose name ends in one of these holds more of dp's English, which is translated too. Others are left alone.
NESTED_FIELDS = ("reason", "problem", "error", "cause", "advice", "label", "subject", "side", "role")
LONGEST_MESSAGE = 600  # Matching a template can take the square of the length.
FIELD = re.compile(r"\{(\w+)\}")
LISTED = re.compile(r"(?:^|(?<=, ))[^,()]+?(?= \(|,|$)")  # Each label of a `labels` field: "Chat (Discord), OBS".
NUMBERED = re.compile(r"^(\w+ )(\d+)\b")  # Such as "Band 12 gain".


@frozen
class Catalogue:
    language: str = ENGLISH
    texts: dict[str, str] = Factory(dict)
    plurals: dict[str, list[str]] = Factory(dict)
    plural_form: Callable[[int], int] = lambda count: int(count != 1)
    templates: tuple[str, ...] = ()  # The messages that have fields, most specific first.

    def text(self, english: str) -> str:
        if english not in self.texts and (numbered := NUMBERED.match(english)):
            template = self.texts.get(without_number(english))
            return template.replace("{number}", numbered[2]) if template else english
        return self.texts.get(english, english)

    def message(self, english: str) -> str:
        """Translates English whose fields are already filled in, by finding its template. language.js does the same."""
        if not self.texts or len(english) > LONGEST_MESSAGE:
            return english
        if (whole := self._match(english) or self._match(english[:1].lower() + english[1:])) is not None:
            return whole
        first, stop, rest = english.partition(". ")
        if stop:
            return f"{self._match(f'{first}.') or self.message(first) + '.'} {self.message(rest)}"
        return f"{self.message(english[:-1])}." if english.endswith(".") else english

    def _match(self, english: str) -> str | None:
        if english in self.texts or without_number(english) in self.texts:
            return self.text(english)
        for template in self.templates:
            if found := _pattern(template).fullmatch(english):
                values = dict(zip(FIELD.findall(template), found.groups(), strict=True))
                values |= {name: self.message(values[name]) for name in values if name.endswith(NESTED_FIELDS)}
                if "labels" in values:
                    values["labels"] = LISTED.sub(lambda label: self.texts.get(label[0], label[0]), values["labels"])
                return self.texts[template].format(**values)
        return None

    def for_browser(self) -> dict[str, Any]:
        """The catalogue as JSON data. The plural rule goes as a table, so that the browser need not evaluate it."""
        return {
            "language": self.language,
            "texts": self.texts,
            "plurals": self.plurals,
            "plural_forms": [self.plural_form(count) for count in range(200)],
            "templates": self.templates,
        }


def without_number(label: str) -> str:
    """Turns "Band 12 gain" into "Band {number} gain", so that labels that differ only in number share one entry."""
    return NUMBERED.sub(r"\1{number}", label)


@functools.cache
def _pattern(template: str) -> re.Pattern[str]:
    return re.compile("(.*?)".join(map(re.escape, FIELD.split(template)[::2])), re.DOTALL)


@functools.cache
def languages() -> dict[str, str]:
    """Each language's name for itself, by its code."""
    names = {ENGLISH: "English"}
    for path in sorted(FOLDER.glob("*.po")):
        found = re.search(r"X-Language-Name: (.+?)\\n", path.read_text(encoding="utf-8"))
        names[path.stem] = found[1] if found else path.stem
    return names


def best_language(wanted: Iterable[str]) -> str:
    """The first language in `wanted` that dp has, or else English. Tags look like ko-KR or pt_BR.UTF-8."""
    for tag in wanted:
        code = tag.partition(".")[0].replace("-", "_")
        for candidate in (code, code.partition("_")[0].lower()):
            if candidate in languages():
                return candidate
    return ENGLISH


@functools.cache
def load(language: str) -> Catalogue:
    """Reads a language's PO file. A translation with fields that the English lacks is left out, as it would fail."""
    if language == ENGLISH:
        return Catalogue()
    import polib

    file = polib.pofile(str(FOLDER / f"{language}.po"))
    texts, plurals, templates = {}, {}, []
    for entry in file.translated_entries():
        forms = [form for _, form in sorted(entry.msgstr_plural.items())] or [entry.msgstr]
        if not all(fits(form, entry.msgid + entry.msgid_plural) for form in forms):
            continue
        if entry.msgid_plural:
            plurals[entry.msgid] = forms
        else:
            texts[entry.msgid] = entry.msgstr
        if entry.comment == MESSAGE_COMMENT and FIELD.search(entry.msgid):
            templates.append(entry.msgid)
    templates.sort(key=lambda template: -len(FIELD.sub("", template)))
    rule = file.metadata["Plural-Forms"].partition("plural=")[2].rstrip("; ")
    return Catalogue(language, texts, plurals, gettext.c2py(rule), tuple(templates))


def fits(translation: str, english: str) -> bool:
    stray_brace = re.search(r"[{}]", FIELD.sub("", translation))
    return not stray_brace and set(FIELD.findall(translation)) <= set(FIELD.findall(english))
