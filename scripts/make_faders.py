"""Prints dp/ui_web/core/faders.js from dp/state/faders.py."""

import json
from collections.abc import Iterator

from dp.state import faders
from dp.state.codec import dump
from dp.state.effect import Parameter


def lines() -> Iterator[str]:
    yield "// Written by scripts/make_faders.py."
    for name, scales in vars(faders).items():
        if name.isupper():
            text = json.dumps(scales, default=_without_choices)
            yield f"export const {name} = /** @type {{const}} */ ({text});"


def _without_choices(scale: Parameter) -> dict[str, object]:
    return {key: value for key, value in dump(scale).items() if key != "choices"}


if __name__ == "__main__":
    print(*lines(), sep="\n")
