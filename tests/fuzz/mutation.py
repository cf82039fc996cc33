"""Seeded damage to JSON data and to bytes."""

import copy
import json

NUMBERS = [0, -1, 1, 2, 5, 64, 0.5, -0.0, 1e-320, 3.5e38, 1e308, -1e308, 2**31, 2**32, 2**63 - 1, -(2**63) + 1, 2**64]
TEXTS = ["", " ", "x", "\0", "a\nb", "게임", "²", "vk²", "+", "x" * 300, "9" * 5000, "999999999.A", "plugin", "3-4"]
ANYTHING = [*NUMBERS, *TEXTS, None, True, False, [], {}, [[]], [None], [{}], {"": {}}]


def _places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _places(node[key])


def _like(value, places, key, chance):
    """Of the same type, so that it gets past the first checks."""
    if isinstance(value, bool):
        return not value
    alike = [(k, node[k]) for node, k in places if type(node[k]) is type(value)]
    namesakes = [other for k, other in alike if k == key]
    extremes = TEXTS if isinstance(value, str) else NUMBERS if isinstance(value, int | float) else ANYTHING
    return chance.choice(chance.choice([extremes, extremes, namesakes, [other for _, other in alike]]))


def mutated(data, chance):
    data = json.loads(json.dumps(data))
    for _ in range(chance.choice([1, 1, 1, 2, 3])):
        if not (places := list(_places(data))):
            break
        # By name first, or the fields of long lists would take nearly every turn.
        names = [key if isinstance(key, str) else "" for _, key in places]
        name = chance.choice(sorted(set(names)))
        node, key = chance.choice([place for place, its in zip(places, names, strict=True) if its == name])
        way = chance.randrange(10)
        if way == 0:
            del node[key]
        elif way == 1 and isinstance(node, list):
            node[key:key] = [copy.deepcopy(node[key]) for _ in range(chance.choice([1, 1, 70]))]
        elif way == 1:
            node[chance.choice(TEXTS)] = node.pop(key)
        else:
            node[key] = copy.deepcopy(chance.choice(ANYTHING) if way < 4 else _like(node[key], places, key, chance))
    return data


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, other = (chance.randrange(len(data) + 1) for _ in range(2))
        piece = chance.choice(
            [b"", b"\0", b"\xff\xfe", b"\n", b"[" * 2000, chance.randbytes(2), data[other : other + 20]]
        )
        data[at : at + chance.choice([0, 1, 1, 4, len(data)])] = piece
    return bytes(data)


def spoilt(document, chance):
    """A JSON file. Most are still well formed."""
    if chance.random() < 0.1:
        return damaged(json.dumps(document).encode(chance.choice(["utf-8", "utf-16"])), chance)
    return json.dumps(mutated(document, chance)).encode()
