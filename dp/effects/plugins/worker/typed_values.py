"""Finds the position, from 0 to 1, at which a plugin displays the value that someone typed."""

from collections.abc import Callable

from dp.state.quantities import parse_quantity

STEPS = 24  # Steps of bisection. A 32-bit float resolves no more.


def position_for(typed: str, displayed: str, text_at: Callable[[float], str]) -> float | None:
    """Bisects for the position that displays `typed`, or the nearer end. None if the plugin displays no numbers."""
    wanted, now = parse_quantity(typed), parse_quantity(displayed)
    unit = now.unit if now else ""

    def value_at(position: float) -> float | None:
        quantity = parse_quantity(text_at(position))
        return quantity.in_unit(unit) if quantity else None

    # The very ends may be words, such as Off.
    first, last = value_at(0.05), value_at(0.95)
    if not wanted or first is None or last is None or first == last:
        return None
    target, low, high = wanted.in_unit(unit), 0.0, 1.0
    errors: dict[float, float] = {}
    for position in (low, high):
        if (value := value_at(position)) is not None:
            errors[position] = abs(value - target)
    for _ in range(STEPS):
        middle = (low + high) / 2
        if (value := value_at(middle)) is not None:
            errors[middle] = abs(value - target)
        too_far = middle > 0.5 if value is None else (value > target) == (last > first)
        low, high = (low, middle) if too_far else (middle, high)
    return min(errors, key=errors.__getitem__, default=None)
