"""Prints dp/ui_web/core/faders.js from the tables of faders and outputs."""

import json
from collections.abc import Iterator
from typing import get_args

from dp.state import faders
from dp.state.applications import LOOPBACK_ADVICE
from dp.state.codec import dump
from dp.state.effect import Parameter
from dp.state.mixer import KIND_COLOURS
from dp.state.outputs import FEED_LABELS, OUTPUTS
from dp.state.soundboard import LaneEffectKind


def lines() -> Iterator[str]:
    yield "// Written by scripts/make_faders.py."
    buttons = [{"button": row.button, "switch": row.switch} for row in OUTPUTS.values() if row.button]
    for name, scales in {
        **vars(faders),
        "FEED_LABELS": FEED_LABELS,
        "KIND_COLOURS": KIND_COLOURS,
        "LANE_EFFECTS": get_args(LaneEffectKind),
        "LOOPBACK_ADVICE": LOOPBACK_ADVICE,
        "OUTPUT_BUTTONS": buttons,
    }.items():
        if name.isupper() and scales is not OUTPUTS:
            text = json.dumps(scales, default=_without_choices)
            yield f"export const {name} = /** @type {{const}} */ ({text});"


def _without_choices(scale: Parameter) -> dict[str, object]:
    return {key: value for key, value in dump(scale).items() if key != "choices"}


if __name__ == "__main__":
    print(*lines(), sep="\n")
