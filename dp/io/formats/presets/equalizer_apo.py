"""Equalizer APO's configuration text, which AutoEq and Room EQ Wizard (REW) also write."""

import math
import re

from attrs import define, field

from dp.effects.parametric_eq import BUTTERWORTH_Q, MOST_BANDS, PARAMETRIC_EQ, Band, Shape, values_of
from dp.state.codec import InvalidError
from dp.state.effect import Effect

LONGEST_TEXT, LONGEST_FILTER, MOST_NAMED = 2**20, 200, 20
RATE = 48000  # The sample rate assumed when a width in octaves is converted to a Q.
PLAIN_SHELF_SLOPE, PLAIN_NOTCH_Q = 0.9, 30.0  # Equalizer APO's defaults, for a line that gives none.
TYPES: dict[str, Shape] = {
    **dict.fromkeys(("pk", "peq", "modal"), "peak"),
    **dict.fromkeys(("ls", "lsc", "lsq"), "low_shelf"),
    **dict.fromkeys(("hs", "hsc", "hsq"), "high_shelf"),
    **dict.fromkeys(("lp", "lpq"), "low_pass"),
    **dict.fromkeys(("hp", "hpq"), "high_pass"),
    **dict.fromkeys(("no", "noq", "notch", "notchq"), "notch"),
    "bp": "band_pass",
    "lp1": "low_pass_6",
    "hp1": "high_pass_6",
}
UNSUPPORTED = {
    "graphiceq": "dp has no graphic EQ. Import the ParametricEQ or FixedBandEQ file instead",
    "include": "dp opens no other file. Import that one by itself",
    "convolution": "dp has no convolver",
}

_NUMBER = r"([-+]?[\d.,]+(?:e[-+]?\d+)?)"
FILTER = re.compile(r"(on|off)\b ?([a-z][a-z-]*\d?)?([ _]q\b(?! ?[-+.,\d]))?(.*)")
FIELDS = {
    "slope": re.compile(rf"^ ?{_NUMBER} ?db"),
    "hz": re.compile(rf"\bfc ?{_NUMBER}(?: ?h ?z|(?= |$)(?! k))"),
    "khz": re.compile(rf"\bfc ?{_NUMBER} ?khz"),
    "db": re.compile(rf"\bgain ?{_NUMBER}(?: ?db)?"),
    "q": re.compile(rf"\bq ?{_NUMBER}"),
    "octaves": re.compile(rf"\bbw oct ?{_NUMBER}"),
    "decay": re.compile(rf"\bt60 target ?{_NUMBER} ?ms"),  # REW has already worked it into the Q.
}
TABLE_ROW = re.compile(r"\d+ (true|false) (?:auto|manual) (\S+) ?(.*)")
REW_HEADING = re.compile(r"filter settings file|room eq v|(dated|notes|equali[sz]er):|number\s+enabled\s+control")
A_SETTING = re.compile(
    r"(?im)^[ \t]*((filter[ \t\d]{0,9}|preamp|graphiceq|include)[ \t]?:|\d{1,3}[ \t]+(true|false)\s)"
)


def is_eq_text(text: str) -> bool:
    return not text.lstrip().startswith(("{", "[")) and bool(A_SETTING.search(text[:LONGEST_TEXT].replace("\r", "\n")))


def _number(text: str, hertz: bool = False) -> float:
    """Parses a number whose decimal mark may be a comma. REW groups thousands of hertz, as 1,250 or 1.250."""
    if hertz and (grouped := re.fullmatch(r"(1?\d|2[0-4])[.,](\d{3})([.,]\d+)?", text)):
        text = "".join(grouped.groups(""))
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InvalidError(f"{text} is not a number") from None


def _check(name: str, what: str, value: float) -> float:
    parameter = next(each for each in PARAMETRIC_EQ.type.parameters if each.name == name)
    if not parameter.minimum <= value <= parameter.maximum:
        raise InvalidError(f"dp's {what} runs from {parameter.minimum:g} to {parameter.maximum:g}, not {value:g}")
    return value


def _fields(text: str) -> dict[str, float]:
    fields = {}
    for name, pattern in FIELDS.items():
        if found := pattern.search(text):
            fields[name], text = _number(found[1], name == "hz"), text.replace(found[0], " ", 1)
    if text.strip():
        raise InvalidError(f"dp cannot read '{text.strip()}'")
    if "khz" in fields:
        fields["hz"] = 1000 * fields["khz"]
    return fields


def _shelf(kind: str, hz: float, db: float, fields: dict[str, float]) -> Band:
    spread = 10 ** (db / 40) + 10 ** (-db / 40)
    if "q" in fields and "slope" not in fields:
        inverse_slope = (_check("band1_q", "Q", fields["q"]) ** -2 - 2) / spread + 1
    elif (slope := fields.get("slope", 12 * PLAIN_SHELF_SLOPE)) >= 1:
        inverse_slope = 12 / slope
    else:
        raise InvalidError("a shelf's slope must be at least 1 dB")
    if (damping := spread * (inverse_slope - 1) + 2) <= 0:
        raise InvalidError("no shelf is that steep")
    # With a slope or a Q, LS and HS give the corner's frequency. The other forms give the centre's.
    if kind in ("ls", "hs") and fields.keys() & {"q", "slope"}:
        decades = min(9, abs(db) / 80 * inverse_slope)
        hz *= 10 ** (decades if kind == "ls" else -decades)
    return Band(TYPES[kind], hz, db, damping**-0.5)


def _band(kind: str, fields: dict[str, float]) -> Band:
    shape = TYPES[kind]
    has_gain = shape in ("peak", "low_shelf", "high_shelf")
    if "hz" not in fields:
        raise InvalidError("it has no frequency (Fc)")
    if has_gain and "db" not in fields:
        raise InvalidError("it has no gain")
    hz, db = _check("band1_hz", "frequency", fields["hz"]), _check("band1_db", "gain", fields["db"] if has_gain else 0)
    if shape in ("low_shelf", "high_shelf"):
        return _shelf(kind, hz, db, fields)
    if "slope" in fields and (fields["slope"] != 12 or shape not in ("low_pass", "high_pass")):
        raise InvalidError("only a shelf takes a slope")
    if octaves := fields.get("octaves"):
        angle = math.tau * hz / RATE
        return Band(shape, hz, db, 0.5 / math.sinh(min(9, math.log(2) / 2 * abs(octaves) * angle / math.sin(angle))))
    if shape == "peak" and not fields.get("q"):
        raise InvalidError("it has no Q or bandwidth")
    return Band(shape, hz, db, fields.get("q") or (PLAIN_NOTCH_Q if shape == "notch" else BUTTERWORTH_Q))


def _from_table(enabled: str, kind: str, cells: str) -> str:
    """Converts a row of REW's table of filters to a `filter:` line, so that one parser reads both."""
    has_gain = TYPES.get(kind.replace("_", "")) in ("peak", "low_shelf", "high_shelf")
    numbers = cells.split()
    names = ("fc", "gain", "q") if has_gain or len(numbers) > 2 else ("fc", "q")
    fields = " ".join(f"{name} {number}" for name, number in zip(names, numbers, strict=False))
    return f"filter: {'on' if enabled == 'true' else 'off'} {kind} {fields}"


@define
class _Reader:
    """Collects a file's filters. dp has one EQ for both sides, so it takes the first device's left channel."""

    bands: list[Band] = field(factory=list)
    preamp_db: float = 0.0
    settings: int = 0
    one_sided: bool = False
    _channels: frozenset[str] = frozenset({"all"})
    _first_device: str = ""
    _other_device: bool = False
    _conditions: int = 0

    def read(self, line: str) -> None:
        """Raises InvalidError for a line that is left out."""
        command, _, rest = (part.strip() for part in line.partition(":"))
        if command == "channel":
            self._channels = frozenset(rest.replace(",", " ").split())
        elif command == "device":
            self._first_device = self._first_device or ("" if rest == "all" else rest)
            self._other_device = rest not in ("all", self._first_device)
        elif command in ("if", "elseif", "else", "endif"):
            self._conditions = max(0, self._conditions + (command == "if") - (command == "endif"))
        elif command in UNSUPPORTED:
            raise InvalidError(UNSUPPORTED[command])
        elif len(line) > LONGEST_FILTER or not re.fullmatch(r"preamp|filter ?\d*", command):
            raise InvalidError("dp takes only Preamp and Filter lines")
        elif command == "preamp":
            self._preamp(rest)
        else:
            self._filter(rest)

    def _preamp(self, text: str) -> None:
        if not (found := re.fullmatch(rf"{_NUMBER}(?: ?db)?", text)):
            raise InvalidError("it has no gain in dB")
        total_db = _check("preamp_db", "preamp", self.preamp_db + _number(found[1]))
        self._admit()
        self.preamp_db = total_db

    def _filter(self, text: str) -> None:
        if not (found := FILTER.fullmatch(text)):
            raise InvalidError("it says neither ON nor OFF")
        if found[1] == "off" or found[2] in (None, "none"):
            return
        if (kind := found[2] + "q" * bool(found[3])) not in TYPES:
            raise InvalidError("dp has no filter of that type")
        band = _band(kind, _fields(found[4]))
        _check("band1_hz", "frequency", band.hz)
        _check("band1_q", "Q", band.q)
        if len(self.bands) == MOST_BANDS:
            raise InvalidError(f"an EQ has {MOST_BANDS} bands")
        self._admit()
        self.bands.append(band)

    def _admit(self) -> None:
        if self._conditions:
            raise InvalidError("it depends on an If")
        if self._other_device:
            raise InvalidError("it is for a second device")
        if not self._channels & {"all", "l", "1"}:
            raise InvalidError("it is not for the left channel, which dp follows")
        self.one_sided |= not self._channels & {"all", "r", "2"}
        self.settings += 1


def read_eq_text(text: str, remarks: list[str]) -> Effect:
    if len(text) > LONGEST_TEXT:
        raise InvalidError(f"an EQ file may have at most {LONGEST_TEXT >> 20} MB")
    reader, left_out = _Reader(), []
    # REW puts free text, such as notes and the measurement's name, before the first filter.
    in_heading = bool(REW_HEADING.search(text[:4096].lower()))
    for number, written in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        line = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3})", "", re.split("#|//", written)[0]).replace("\u2212", "-")
        line = " ".join(line.lower().split())
        if row := TABLE_ROW.fullmatch(line):
            line = _from_table(*row.groups())
        in_heading &= not re.match(r"(filter ?\d*|preamp|channel|device|if|include) ?:", line)
        try:
            if line and not in_heading and not REW_HEADING.match(line):
                reader.read(line)
        except InvalidError as reason:
            quoted = "".join(filter(str.isprintable, " ".join(written[:LONGEST_FILTER].split())))
            cause = "".join(filter(str.isprintable, str(reason)))
            left_out.append(f"Line {number} ({quoted[:60]}{'...' * (len(quoted) > 60)}) is left out: {cause}")
    if not reader.settings:
        raise InvalidError(". ".join(["it has no filter that dp can use", *left_out[:3]]))
    remarks += (f"{each}." for each in left_out[:MOST_NAMED])
    if len(left_out) > MOST_NAMED:
        remarks.append(f"{len(left_out) - MOST_NAMED} more lines are left out.")
    if reader.one_sided:
        remarks.append("The left channel's filters act on both sides.")
    return Effect("parametric_eq", values={"preamp_db": reader.preamp_db, **values_of(reader.bands)})
