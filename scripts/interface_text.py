"""Finds dp's English in its source: what is marked for translation, and what looks as if it should be."""

import ast
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from dp.effects.catalogue import CATALOGUE
from dp.effects.starters import STARTERS
from dp.language.catalogue import FIELD, NESTED_FIELDS, without_number
from dp.state import faders
from dp.state.event import ACTIONS
from dp.state.outputs import OUTPUTS
from dp.state.soundboard import HOLD_PRESETS, SYNTHESISED

ROOT = Path(__file__).parents[1]
WINDOW, REMOTE = ROOT / "dp" / "ui_kivy", ROOT / "dp" / "ui_web"
# The last argument of these reaches the user as a notice, a refusal or a problem. It needs no mark.
MESSAGE_CALLS = {
    "Noticed",
    "with_notice",
    "RefusedError",
    "DeniedError",
    "DpError",
    "KeyboardError",
    "StreamLost",
    "TrackNote",
}
COMMAND_LINE = (
    "dp/cli/",
    "dp/client.py",
    "dp/audio/offline.py",
    "dp/io/formats/replay",
    "dp/io/formats/key_script.py",
)  # It is English.
SHOWN_FIELDS = ("label", "choices", "summary", "description", "category", "hint", "title")  # Of the shared tables.
# Words that are the same in every language, and names that only code reads.
NOT_PROSE = re.compile(
    r"\b(dp Microphone|dp Stream|Stream Deck|Windows WASAPI|JACK Audio Connection Kit|WebSocket|DirectPipe|Roboto|Hz|"
    r"OBS|MIDI|OSC|HTTP|ASIO|LUFS|VST\d?|UXD1|CLAP|XML|PAG|CC|GET|POST|PUT|DELETE|WRN|ERR|dp|dB\w*|kHz|ms|px|MB|"
    r"PFL|DeepFilterNet3|RNNoise|Arrow\w+|Page(Up|Down)|Key[A-Z]\w*|Dp-Client|Content-Type)\b"
)
SMALL_WORDS = {"a", "and", "for", "in", "is", "it", "no", "not", "of", "or", "the", "to"}
CODE_WORDS = {
    "Ui",
    "Plot",
    "body plugin",
    "System default",
    "at risk",
    "Enter",
    "Escape",
    "Home",
    "End",
    "Tab",
    "Backspace",
    "on air",
    "group operators",
    "note why",
    "JSON",
}
CONTROL_NAME = re.compile(r"\S* (handle|page)")
JS_STRING = r'"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\''
JS_TOKEN = re.compile(
    rf"//[^\n]*|/\*.*?\*/|(?<=[(=,] )/[^/\n]+/|(?<=\()/[^/\n]+/"
    rf"|\btrn\(\s*(?P<one>{JS_STRING}),\s*(?P<many>{JS_STRING})|\btr\(\s*(?P<marked>{JS_STRING})"
    rf"|(?P<plain>{JS_STRING})|`(?P<template>(?:[^`$]|\$(?!\{{)|\$\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}})*)`",
    re.DOTALL,
)
JS_SUBSTITUTION = re.compile(r"\$\{((?:[^{}]|\{[^{}]*\})*)\}")


class Phrase(NamedTuple):
    text: str
    path: Path
    plural: str = ""
    is_message: bool = False  # Whether it reaches a client with its fields filled in.


def _called(node: ast.AST) -> str:
    function = node.func if isinstance(node, ast.Call) else None
    return function.id if isinstance(function, ast.Name) else ""


def field_name(node: ast.expr) -> str:
    """The last name in the expression, or the first argument's: `reason` for `self.reason` and `shown(reason)`."""
    match node:
        case ast.Name(name) | ast.Attribute(attr=name):
            return name.lower().strip("_")
        case ast.Call(args=[inner, *_]) if not isinstance(inner, ast.Constant | ast.GeneratorExp):
            return field_name(inner)
        case (
            ast.Call(func=ast.Attribute(inner))
            | ast.Subscript(inner)
            | ast.BinOp(inner)
            | ast.BoolOp(values=[inner, *_])
        ):
            return field_name(inner)
    return "value"


def _with_distinct_fields(template: str) -> str:
    seen: list[str] = []

    def rename(field: re.Match[str]) -> str:
        seen.append(field[1])
        return "{" + "other_" * (seen.count(field[1]) - 1) + field[1] + "}"

    return FIELD.sub(rename, template)


def _part(part: ast.expr, assigned: dict[str, list[ast.expr]]) -> list[str]:
    """A variable that holds only words is written out, since a translator needs the whole sentence."""
    if not isinstance(part, ast.FormattedValue):
        return list(_templates(part, {}))
    name = field_name(part.value)
    is_variable = isinstance(part.value, ast.Name) and not name.endswith(NESTED_FIELDS)
    words = [text for text in _templates(part.value, assigned) if " " in text or not text] if is_variable else []
    return words if any(words) else [f"{{{name}}}"]


def _templates(node: ast.expr, assigned: dict[str, list[ast.expr]]) -> Iterator[str]:
    """Every text that the expression can give. A variable is followed to what its file assigns to it."""
    match node:
        case ast.Constant(str(text)):
            yield text
        case ast.JoinedStr(parts):
            yield from map(_with_distinct_fields, map("".join, itertools.product(*(_part(p, assigned) for p in parts))))
        case ast.Call(func=ast.Name("N_"), args=[inner]):
            yield from _templates(inner, assigned)
        case (
            ast.IfExp(body=first, orelse=second)
            | ast.BinOp(left=first, right=second)
            | ast.BoolOp(values=[first, second])
        ):
            yield from _templates(first, assigned)
            yield from _templates(second, assigned)
        case ast.Name(name):
            for value in assigned.get(name, []):
                yield from _templates(value, {other: values for other, values in assigned.items() if other != name})


def _marked_python(path: Path) -> Iterator[Phrase]:
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    assigned: dict[str, list[ast.expr]] = {}
    for node in nodes:
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            assigned.setdefault(node.targets[0].id, []).append(node.value)
    is_message = WINDOW not in path.parents
    for call in (node for node in nodes if isinstance(node, ast.Call) and node.args):
        if (name := _called(call)) == "trn":
            yield Phrase(ast.literal_eval(call.args[0]), path, ast.literal_eval(call.args[1]))
        elif name == "tr":
            yield from (Phrase(text, path) for text in _templates(call.args[0], {}))
        elif name == "N_" or name in MESSAGE_CALLS:
            names = [node for node in ast.walk(call.args[-1]) if isinstance(node, ast.Name)]
            for node in (call.args[-1], *(name for name in names if name.id.lower().endswith(NESTED_FIELDS))):
                yield from (Phrase(text.strip(), path, "", is_message) for text in _templates(node, assigned))


def _js_tokens(source: str) -> Iterator[re.Match[str]]:
    for token in JS_TOKEN.finditer(source):
        yield token
        for code in JS_SUBSTITUTION.findall(token["template"] or ""):
            yield from _js_tokens(code)


def _scripts() -> list[Path]:
    """A panel's frame is left out: its text is its author's, and it may fetch nothing."""
    wordless = {"editors.js", "faders.js", "glyphs.js", "write.js"}
    return sorted(path for path in REMOTE.rglob("*.js") if path.name not in wordless and path.parent.name != "inside")


def _marked_script(path: Path) -> Iterator[Phrase]:
    for token in _js_tokens(path.read_text(encoding="utf-8")):
        if text := token["marked"] or token["one"]:
            yield Phrase(ast.literal_eval(text), path, ast.literal_eval(token["many"] or '""'))


def _shown(value: Any, is_shown: bool = False) -> Iterator[str]:
    if isinstance(value, str):
        yield from [value] * is_shown
    elif attrs.has(type(value)):
        for field in attrs.fields(type(value)):
            yield from _shown(getattr(value, field.name), field.name in SHOWN_FIELDS)
    elif isinstance(value, dict | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _shown(item, is_shown)


def _tables() -> Iterator[Phrase]:
    scales = {name: value for name, value in vars(faders).items() if name.isupper()}
    yield from (Phrase(without_number(text), ROOT / "dp" / "effects") for text in _shown(dict(CATALOGUE)))
    yield from (Phrase(name.replace("_", " ").capitalize(), WINDOW / "pages" / "bindable.py") for name in ACTIONS)
    yield from (Phrase(name.replace("_", " ").capitalize(), WINDOW / "keys" / "hold.py") for name in HOLD_PRESETS)
    yield from (Phrase(name.removeprefix("dp:"), WINDOW / "keys" / "words.py") for name in SYNTHESISED)
    yield from (Phrase(side, ROOT / "dp" / "state") for side in ("input", "output"))
    yield from (Phrase(slot.name, ROOT / "dp" / "effects") for slot in STARTERS.values())
    yield from (
        Phrase(text, ROOT / "dp" / "state") for text in [*_shown(scales), *(row.button for row in OUTPUTS.values())]
    )


def _has_words(text: str) -> bool:
    return bool(re.search(r"[A-Za-z]{2}", NOT_PROSE.sub("", FIELD.sub("", text))))


def marked() -> list[Phrase]:
    modules = [
        path for path in (ROOT / "dp").rglob("*.py") if not path.relative_to(ROOT).as_posix().startswith(COMMAND_LINE)
    ]
    found = [phrase for path in sorted(modules) for phrase in _marked_python(path)]
    found += [phrase for path in _scripts() for phrase in _marked_script(path)]
    return [phrase for phrase in (*found, *_tables()) if _has_words(phrase.text)]


def is_prose(text: str, lower_case_counts: bool = True) -> bool:
    """A capitalised word, or a word with a space beside it. Identifiers, paths and formats have neither."""
    if re.fullmatch(r" ?([a-z0-9]+ ){4,}[a-z0-9]* ?", text) and not set(text.split()) & SMALL_WORDS:
        return False  # A list of keys or file endings.
    text = NOT_PROSE.sub("0", FIELD.sub("0", text))
    capitalised = re.search(r"(^|\s)[A-Z]([a-z]+|[A-Z]+)($|[\s.,:?…-])", text)
    return bool(capitalised or (lower_case_counts and re.search(r"(^|\s)[a-z]{2,}[,.]? | [a-z]{2,}[.,]?($|\s)", text)))


def unmarked_nodes(node: ast.AST) -> Iterator[ast.expr]:
    """A control's `name` is for tests and the keyboard, and is never drawn."""
    if isinstance(node, ast.Constant | ast.JoinedStr):
        if any(
            is_prose(text) and text not in CODE_WORDS and not CONTROL_NAME.fullmatch(text)
            for text in _templates(node, {})
        ):
            yield node
            return
    elif (
        isinstance(node, ast.Compare | ast.Assert)
        or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
        or (isinstance(node, ast.keyword) and node.arg == "name")
    ):
        return
    children = list(ast.iter_child_nodes(node))
    for child in children[{"tr": 2, "N_": 2, "trn": 3}.get(_called(node), 0) :]:
        yield from unmarked_nodes(child)


def _is_unmarked(token: re.Match[str]) -> bool:
    before = token.string[max(0, token.start() - 40) : token.start()]
    if re.search(r"([=!]==|\bcase) $|(startsWith|includes)\($", before) or (token["plain"] or "")[1:-1] in CODE_WORDS:
        return False
    is_class = bool(re.search(r"(\bclass: |\bdiv\(\s*|className = |querySelector(All)?\(|\.font = )$", before))
    if token["template"] is not None:
        return is_prose(JS_SUBSTITUTION.sub("{field}", token["template"]), not is_class)
    return bool(token["plain"]) and is_prose(token["plain"][1:-1], not is_class)


def unmarked() -> Iterator[Phrase]:
    """Text in the window's or the remote's source that reads like English, and is not marked."""
    for path in sorted(set(WINDOW.rglob("*.py")) - {WINDOW / "__main__.py", WINDOW / "theme.py"}):
        for node in unmarked_nodes(ast.parse(path.read_text(encoding="utf-8"))):
            yield Phrase(ast.unparse(node), path)
    for path in _scripts():
        yield from (
            Phrase(token[0], path) for token in _js_tokens(path.read_text(encoding="utf-8")) if _is_unmarked(token)
        )
