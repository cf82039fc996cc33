"""Prints dp/ui_web/core/editors.js from the tables in dp/effects/editors."""

import json
from collections.abc import Iterator
from typing import Any

from dp.effects.editors import descriptions, graphs
from dp.state.analysis import SILENCE_DB, SPECTRUM_HZ

TYPES = """/** @typedef {{ icon: import("./icons.js").IconName, line: string }} Description */
/** @typedef {{ low: number, high: number, ticks: [number, string][], logarithmic: boolean }} Axis */
/** @typedef {Record<%s, string>} Band */
/** @typedef {Record<"ratio" | "knee_db" | "range_db" | "gain_db", string | number>} Terms */
/** @typedef {Terms & { law: string, threshold: string, axis: keyof typeof AXES, detector: string }} Transfer */"""
TABLE_TYPES = {
    "CATEGORIES": "Record<string, Record<string, Description>>",
    "STARTER_DESCRIPTIONS": "Record<string, Description>",
    "AXES": f"Record<{' | '.join(map(json.dumps, graphs.AXES))}, Axis>",
    "BANDS": "Record<string, Band[]>",
    "TRANSFERS": "Record<string, Transfer>",
    "SHAPE_LABELS": "Record<string, string>",
    "VIEWS": "Record<string, string>",
}


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _bands() -> str:
    """As calls, which halves the size of a table that every first load fetches."""
    kinds = (f"{kind}:{_compact(list(map(list, bands)))}.map(band)" for kind, bands in graphs.BANDS.items())
    return f"{{{','.join(kinds)}}}"


def lines() -> Iterator[str]:
    yield "// Written by scripts/make_editors.py."
    yield TYPES % " | ".join(map(json.dumps, graphs.Band._fields))
    fields = ", ".join(f"{name}: row[{n}]" for n, name in enumerate(graphs.Band._fields))
    yield f"/** @type {{(row: any[]) => Band}} */\nconst band = (row) => ({{ {fields} }});"
    tables = {
        "CATEGORIES": descriptions.CATEGORIES,
        "STARTER_DESCRIPTIONS": descriptions.STARTER_DESCRIPTIONS,
        **{name: value for name, value in vars(graphs).items() if name.isupper() and not callable(value)},
        "SILENCE_DB": SILENCE_DB,
        "SPECTRUM_HZ": [round(hz, 1) for hz in SPECTRUM_HZ],
    }
    for name, value in tables.items():
        if not name.startswith("_"):
            hint = f"/** @type {{{TABLE_TYPES[name]}}} */\n" if name in TABLE_TYPES else ""
            yield f"{hint}export const {name} = {_bands() if value is graphs.BANDS else _compact(_plain(value))};"


if __name__ == "__main__":
    print(*lines(), sep="\n")
