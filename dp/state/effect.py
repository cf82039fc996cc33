"""Effects as the state sees them: what kinds there are, and what the user has set."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Literal

from attrs import Factory, frozen

from dp.state.codec import InvalidError, Longest, Name, PathText, Range

MOST_EFFECTS = 64
LARGEST_PLUGIN_STATE = 8 * 2**20
FURTHEST_WINDOW = 30000  # Pixels from the desktop's origin.
PLUGIN = "plugin"  # The kind of every effect that is not built in.


def _base64(text: str) -> None:
    if len(text) % 4 or not re.fullmatch(r"[A-Za-z0-9+/]*={0,2}", text):
        raise InvalidError("must be base64")


PluginState = Annotated[str, Longest(LARGEST_PLUGIN_STATE), _base64]


@frozen
class Parameter:
    name: str
    label: str
    minimum: float
    maximum: float
    default: float
    unit: str = ""
    logarithmic: bool = False
    choices: tuple[str, ...] = ()  # Labels of the whole values from 0 up.

    def to_position(self, value: float) -> float:
        """Where `value` lies on a control that runs from 0 to 1."""
        if self.logarithmic:
            return math.log(value / self.minimum) / math.log(self.maximum / self.minimum)
        return (value - self.minimum) / (self.maximum - self.minimum)

    def from_position(self, position: float) -> float:
        if self.logarithmic:
            return self.nearest(self.minimum * (self.maximum / self.minimum) ** position)
        return self.nearest(self.minimum + (self.maximum - self.minimum) * position)

    def nearest(self, value: float) -> float:
        """The closest value that this parameter can take."""
        return float(min(self.maximum, max(self.minimum, round(value) if self.choices else value)))


@frozen
class EffectType:
    label: str
    parameters: tuple[Parameter, ...]


Catalogue = Mapping[str, EffectType]


@frozen
class WindowPosition:
    """A window's top left corner on the desktop."""

    x: Annotated[int, Range(-FURTHEST_WINDOW, FURTHEST_WINDOW)]
    y: Annotated[int, Range(-FURTHEST_WINDOW, FURTHEST_WINDOW)]


@frozen
class Plugin:
    """What is saved of a third-party plugin in order to load it again."""

    path: PathText
    name: Name
    state: PluginState = ""
    description: Annotated[str, Longest(8192)] = ""  # DirectPipe's description of the plugin, kept for export.
    silence_if_it_fails: bool = False
    window: WindowPosition | None = None  # Where the user last put its window.


@frozen(slots=False)  # See edits.changed.
class Effect:
    kind: Name
    id: int = 0  # Unique across slots, and kept through edits, so that audio state can follow it.
    name: Name = ""  # The name that the user gave the effect, if any.
    bypassed: bool = False
    values: Mapping[Name, float] = Factory(dict)  # Only the parameters that were set.
    plugin: Plugin | None = None
    active: bool = True  # An inactive effect is unloaded. A bypassed one stays ready.

    @property
    def plays(self) -> bool:
        return self.active and not self.bypassed

    def settings(self, effect_type: EffectType) -> dict[str, float]:
        """Every parameter's value."""
        return {p.name: p.nearest(self.values.get(p.name, p.default)) for p in effect_type.parameters}

    def label(self, catalogue: Catalogue) -> str:
        if self.plugin:
            file_name = self.plugin.path.replace("\\", "/").rstrip("/").rpartition("/")[2]
            return self.name or self.plugin.name or file_name.rsplit(".", 1)[0] or "Unnamed"
        return self.name or (catalogue[self.kind].label if self.kind in catalogue else self.kind)


@frozen
class PluginStatus:
    """What a plugin's process has reported about the plugin. Its parameters run from 0 to 1."""

    id: int
    phase: Literal["running", "failed", "disabled", "untrusted"]
    reason: str = ""
    parameters: tuple[Parameter, ...] = ()
    texts: Mapping[str, str] = Factory(dict)  # The plugin's own display of each value.
    has_editor: bool = False
    identifier: str = ""  # The plugin's name in panel templates. It does not depend on the path.

    def notice(self, label: str) -> str:
        """The notice for `reason`, naming the plugin. Only reasons in older releases' logs need `label` added."""
        return self.reason if self.reason.startswith(("The plugin ", "The effect ")) else f"{label}: {self.reason}"


@frozen
class KnownPlugin:
    path: str
    name: str
    vendor: str
    format: str


Chain = Annotated[tuple[Effect, ...], Longest(MOST_EFFECTS)]
