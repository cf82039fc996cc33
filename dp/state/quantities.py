"""Numbers with units, as people type them and as plugins display them."""

import re
from typing import NamedTuple

_QUANTITY = re.compile(r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+|inf))\s*([^0-9]*?|: ?1)\s*")
_MULTIPLES = {"k": 1000.0, "khz": 1000.0, "ms": 0.001}


class Quantity(NamedTuple):
    number: float
    unit: str

    def in_unit(self, unit: str) -> float:
        """The number converted to `unit`: 2 kHz is 2000 in Hz, and 0.5 s is 500 in ms. A bare number is unchanged."""
        if self.unit.casefold() not in (*_MULTIPLES, "hz", "s"):
            return self.number
        return self.number * _MULTIPLES.get(self.unit.casefold(), 1) / _MULTIPLES.get(unit.casefold(), 1)


def with_unit(number: str, unit: str) -> str:
    """Joins them as they are written: 10 ms, but 50% and 4:1."""
    return f"{number}{'' if unit in ('', '%', ':1', 'x') else ' '}{unit}"


def parse_quantity(text: str) -> Quantity | None:
    """Reads a number and its unit, or returns None. A comma may mark thousands (1,200) or decimals (1,2)."""
    plain = re.sub(r"(?<=[1-9])(0*),(?=[0-9]{3}(?![0-9]))", r"\1", text).replace(",", ".")
    found = _QUANTITY.fullmatch(plain.replace("\N{MINUS SIGN}", "-"))
    return Quantity(float(found[1]), found[2]) if found else None


def parse_pan(text: str) -> float | None:
    """Reads a pan typed in percent, and returns it from -1 to 1. L 30 and -30 are both -0.3, and C is the centre."""
    plain = text.strip().casefold()
    if plain in ("c", "centre", "center"):
        return 0.0
    quantity = parse_quantity(re.sub(r"^r\s*", "", re.sub(r"^l\s*", "-", plain)))
    if not quantity:
        return None
    return quantity.number / (-100 if quantity.unit == "l" else 100)


def without_idle_digits(text: str) -> str:
    """Rounds the number in a plugin's display text: 10.000000 ms becomes 10 ms, and 30.070002 ms becomes 30.07 ms."""

    def shorter(found: re.Match[str]) -> str:
        number = float(found[0])
        return f"{round(number, 3 if abs(number) < 1 else 2 if abs(number) < 100 else 1) + 0.0:.10g}"

    return re.sub(r"^-?[0-9]+\.[0-9]+(?![0-9.e])", shorter, text)
