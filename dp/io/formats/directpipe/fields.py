"""Typed access to DirectPipe's JSON, which may hold keys that dp does not know."""

from typing import Any, TypeVar

from dp.state.codec import InvalidError, load, shown

T = TypeVar("T")


class Fields:
    def __init__(self, data: Any, where: str = "", remarks: list[str] | None = None) -> None:
        if not isinstance(data, dict):
            raise InvalidError(f"{where or 'the file'} must be an object, not {shown(data)}")
        self.data: dict[str, Any] = data
        self.where = where
        self.remarks = [] if remarks is None else remarks  # Warnings for the user, shared with nested Fields.

    def __contains__(self, key: str) -> bool:
        return self.data.get(key) is not None

    def name_of(self, key: str) -> str:
        return f"{self.where}.{key}".lstrip(".")

    def get(self, key: str, kind: Any, default: T) -> T:
        value: T = load(self.data[key], kind, self.name_of(key)) if key in self else default
        return value

    def within(self, key: str, low: float, high: float, default: float) -> float:
        value = self.get(key, float, default)
        if not low - 1e-6 <= value <= high + 1e-6:
            self.remarks.append(f"{self.name_of(key)} was {value:g}, and is brought within {low:g} to {high:g}.")
        return float(min(high, max(low, value)))

    def part(self, key: str) -> "Fields":
        return Fields(self.data[key] if key in self else {}, self.name_of(key), self.remarks)

    def parts(self, key: str, most: int) -> list["Fields"]:
        items = self.data[key] if key in self else []
        if not isinstance(items, list) or len(items) > most:
            raise InvalidError(f"{self.name_of(key)} must be a list of at most {most}")
        return [Fields(item, f"{self.name_of(key)}[{i}]", self.remarks) for i, item in enumerate(items)]

    def check_version(self, newest: int) -> None:
        if (version := self.get("version", int, newest)) > newest:
            raise InvalidError(f"{self.name_of('version')} is {version}, and this dp reads up to {newest}")
