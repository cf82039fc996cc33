"""Random actions that mostly apply, because their names and numbers come from the state."""

from collections.abc import Mapping
from types import NoneType, UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

import attrs

from dp.effects.catalogue import CATALOGUE
from dp.effects.starters import STARTERS
from dp.state.codec import InvalidError, Range
from dp.state.event import ACTIONS, parse_action
from dp.state.soundboard import SYNTHESISED

# Those that shape the sound. Some come twice, so that there is something for the others to change.
MODULES = ("chain", "history", "lanes", "levels", "mutes", "presses", "routing", "scenes", "slots", "tracks")
NAMES = sorted(name for name, action in ACTIONS.items() if action.__module__.rpartition(".")[2] in MODULES)
NAMES += ["add_effect", "add_track", "set_plugin_parameter", "set_send", "set_hold", "press_lane"] * 4


def _choices(state):
    """By the name of a field."""
    mixer, profiles = state.setup.mixer, state.setup.profiles
    tracks = [track.id for track in mixer.tracks]
    return {
        **dict.fromkeys(("track", "to", "by", "bus"), tracks),
        "index": [0, 0, 1],
        "enabled": [True, True, True, False],
        "kind": list(CATALOGUE),
        "lane": [lane.name for lane in profiles.active.lanes] or [""],
        "name": [*(each.name for each in (*mixer.scenes, *profiles.all)), *STARTERS, "mix", "게임"],
        "input": ["", "1", "1-2", "63-64"],
        "sound": ["", *SYNTHESISED],
        "key": ["", "a", "space"],
        "colour": ["#ff8800"],
    }


def _data(hint, chance, choices, name=""):
    origin, args = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return _data(chance.choice([args[0], *args]), chance, choices, name)
    if origin is Literal:
        return chance.choice(args)
    if attrs.has(hint):
        fields = [
            f for f in attrs.fields(hint) if f.name != "at" and (f.default is attrs.NOTHING or chance.random() < 0.7)
        ]
        return {field.name: _data(field.type, chance, choices, field.name) for field in fields}
    if origin is tuple:
        return [_data(args[0], chance, choices) for _ in range(chance.randrange(3))]
    if origin is Mapping:
        return (
            {chance.choice(["mix", "bits", "cutoff_hz"]): _data(args[1], chance, choices)}
            if chance.random() < 0.3
            else {}
        )
    if name in choices:
        return chance.choice(choices[name])
    if origin is Annotated and isinstance(limits := args[1], Range):
        return args[0](
            chance.choice([limits.low, limits.high, chance.uniform(limits.low, min(limits.high, limits.low + 60))])
        )
    if origin is Annotated:
        return _data(args[0], chance, choices)
    plain = {
        bool: [True, False],
        int: [0, 1, 2],
        float: [0, 0.5, 1, -6, 1e300],
        str: ["output", "3-4"],
        NoneType: [None],
    }
    return chance.choice(plain[hint])


def random_action(state, chance):
    if state.panic and chance.random() < 0.5:
        return parse_action("panic_mute", {"muted": False})
    while True:
        name = chance.choice(NAMES)
        try:
            return parse_action(name, _data(ACTIONS[name], chance, _choices(state)))
        except InvalidError:
            continue
