"""What `dp ctl` says about actions: the list by topic, help for one, and suggestions for a near miss."""

import difflib
import json
import re
import shutil
import textwrap
from collections.abc import Iterator

from dp.io.server.api.schemas import Schema, schema_of, summary_of
from dp.state.event import ACTIONS
from dp.state.switches import SwitchAction

MOST_SUGGESTED = 4
# Each topic, with the modules of dp.state.events that it covers. Any other module is a topic under its own name.
TOPICS = {
    "Mutes": ("mutes",),
    "Levels": ("levels",),
    "Slots": ("slots",),
    "Effects": ("chain", "typed_values", "shown_bypass", "noise_models"),
    "Plugins": ("plugins",),
    "Devices and outputs": ("devices", "outputs", "applications", "speakers"),
    "Mixer": ("tracks", "routing", "scenes"),
    "Key sounds": ("presses", "lanes"),
    "Hotkeys and MIDI": ("hotkeys", "midi"),
    "Network": ("network", "osc"),
    "Settings and the application": ("history", "settings", "desktop", "notices"),
}
TYPE_WORDS = {
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "string": "text",
    "array": "a JSON list",
    "object": "a JSON object",
}


def by_topic() -> dict[str, list[str]]:
    topic_of = {module: topic for topic, modules in TOPICS.items() for module in modules}
    topics: dict[str, list[str]] = {topic: [] for topic in TOPICS}
    for name, action in ACTIONS.items():
        module = action.__module__.rpartition(".")[2]
        topics.setdefault(topic_of.get(module, module.replace("_", " ").capitalize()), []).append(name)
    return topics


def _width() -> int:
    return max(60, min(120, shutil.get_terminal_size().columns - 1))


def _columns(rows: dict[str, str], left: int) -> Iterator[str]:
    width = _width()
    for name, text in rows.items():
        yield textwrap.fill(text, width, initial_indent=f"  {name:{left}}  ", subsequent_indent=" " * (left + 4))


def _summaries(names: list[str], left: int) -> Iterator[str]:
    return _columns({name: summary_of(name) for name in names}, left)


def listing() -> str:
    lines = ["usage: dp ctl [--config-dir DIR] ACTION [KEY=VALUE ...]"]
    for topic, names in by_topic().items():
        lines += ["", topic, *_summaries(names, max(map(len, ACTIONS)))]
    return "\n".join([*lines, "", "`dp ctl ACTION --help` gives an action's keys."])


def parameters(action: str) -> dict[str, Schema]:
    """The schema of each key, with null left out of those that are optional."""
    return {
        key: {**schema, **schema.get("anyOf", [{}])[0]}
        for key, schema in schema_of(ACTIONS[action])["properties"].items()
    }


def choices(action: str, key: str) -> list[str]:
    """What a key takes, if that is a list of words. The schema has only those that are fixed in the action's type."""
    from dp.effects.catalogue import CATALOGUE
    from dp.effects.starters import STARTERS

    named = {("add_effect", "kind"): list(CATALOGUE), ("load_starter", "name"): list(STARTERS)}
    return named.get((action, key)) or list(parameters(action)[key].get("enum", ()))


def _describe(schema: Schema, words: list[str]) -> str:
    text = TYPE_WORDS.get(schema.get("type", ""), "any JSON value")
    if words:
        text = "one of " + ", ".join(words)
    elif "minimum" in schema:
        low, high = schema["minimum"], schema["maximum"]
        text += f" from {low:g}" + (f" to {high:g}" if high < 2**31 - 1 else " up")
    elif "properties" in schema:
        text += " with " + ", ".join(schema["properties"])
    default = schema.get("default")
    return text if default in (None, "") else f"{text}; {json.dumps(default)} if left out"


def explanation(action: str) -> str:
    cls, keys = ACTIONS[action], parameters(action)
    required = schema_of(cls)["required"]
    rows = {
        key: _describe(keys[key], choices(action, key)) for key in sorted(keys, key=lambda key: key not in required)
    }
    if issubclass(cls, SwitchAction) and keys[cls.parameter].get("default", "") is None:
        rows[cls.parameter] += "; it toggles if left out"
    usage = " ".join(f"{key}=..." if key in required else f"[{key}=...]" for key in rows)
    panic = "Panic blocks it." if cls.blocked_by_panic else "It works during panic."
    table = "\n".join(_columns(rows, max(map(len, rows), default=0)))
    parts = [f"usage: dp ctl {action} {usage}".strip(), textwrap.fill(summary_of(action), _width()), table, panic]
    return "\n\n".join(filter(None, parts))


def _has_all(words: list[str], text: str) -> bool:
    """Whether each of the words starts a word of the text."""
    found = re.findall(r"[a-z0-9]+", text.lower())
    return all(any(each.startswith(word) for each in found) for word in words)


def suggestions(typed: str) -> list[str]:
    """Suggests actions for a mistyped name: names with every typed word, else similar names, else by description."""
    words = typed.lower().replace("-", " ").replace("_", " ").split()
    names = [name for names in by_topic().values() for name in names]
    if not words or len(typed) > 100:
        return []
    return (
        [name for name in names if _has_all(words, name)]
        or difflib.get_close_matches("_".join(words), names, cutoff=0.7)
        or [name for name in names if _has_all(words, summary_of(name))]
    )[:MOST_SUGGESTED]


def no_such_action(typed: str) -> str:
    problem = f"There is no action {typed[:100]!r}."
    if not (names := suggestions(typed)):
        return f"{problem} `dp ctl` lists them."
    return "\n".join([f"{problem} Did you mean:", *_summaries(names, max(map(len, names)))])
