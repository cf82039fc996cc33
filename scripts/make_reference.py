"""Prints docs/actions.md from the action registry and the effect catalogue."""

import re
from collections.abc import Iterator

from dp.effects.catalogue import CATALOGUE
from dp.io.server.api.schemas import schema_of, summary_of
from dp.state.effect import Parameter
from dp.state.event import ACTIONS


def _range(parameter: Parameter) -> str:
    if parameter.choices:
        return ", ".join(f"{number} {label}" for number, label in enumerate(parameter.choices))
    return f"{parameter.minimum:g} to {parameter.maximum:g} {parameter.unit}".strip()


def lines() -> Iterator[str]:
    yield "# Actions\n\n`scripts/make_reference.py` writes this page. Parameters in brackets are optional."
    yield "`/api/v1/openapi.json` has their types and ranges. Effects count from 0.\n"
    yield "| Action | Parameters | Does | In panic |\n|---|---|---|---|"
    for name, action in sorted(ACTIONS.items()):
        schema = schema_of(action)
        params = " ".join(key if key in schema["required"] else f"[{key}]" for key in schema["properties"])
        yield f"| `{name}` | {params} | {summary_of(name)} | {'blocked' if action.blocked_by_panic else 'works'} |"
    yield "\n## Effect parameters\n\nFor `add_effect` and `set_parameter`. `set_plugin_parameter` counts from 0.\n"
    yield "| Kind | Parameter | Label | Range | Default |\n|---|---|---|---|---|"
    for kind, effect in CATALOGUE.items():
        listed = [p for p in effect.parameters if not re.match(r"band(?!1_)\d", p.name)]
        for number, p in enumerate(listed):
            yield f"| {'' if number else f'`{kind}`'} | `{p.name}` | {p.label} | {_range(p)} | {p.default:g} |"
        if listed != list(effect.parameters):
            yield f"|  | `band2_type` to `{effect.parameters[-1].name}` | The other bands, as band 1 | | |"


if __name__ == "__main__":
    print(*lines(), sep="\n")
