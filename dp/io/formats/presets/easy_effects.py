"""An Easy Effects preset as a chain. Each plugin's main controls go to dp's nearest effect."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from attrs import evolve

from dp.effects.catalogue import CATALOGUE
from dp.effects.parametric_eq import MOST_BANDS, Band, values_of
from dp.io.formats.directpipe.fields import Fields
from dp.io.formats.presets.easy_effects_eq import equalizer_bands, filter_bands
from dp.state.codec import InvalidError, Name
from dp.state.effect import MOST_EFFECTS, Effect

SILENT_DB = -60
# Settings that change the sound and have no match in dp, each with the value at which it does nothing.
UNMATCHED: dict[str, dict[str, object]] = {
    "compressor": {"wet": 0, "hpf-mode": "off", "lpf-mode": "off", "stereo-split": False},
    "gate": {"wet": 0, "hpf-mode": "off", "lpf-mode": "off", "stereo-split": False},
    "deesser": {"ratio": 3, "f1-level": 0},
    "equalizer": {"balance": 0, "pitch-left": 0},
    "filter": {"balance": 0},
    "limiter": {"alr": False},
    "rnnoise": {"wet": 0, "model-name": "", "model-path": ""},
    "speex": {"enable-agc": False, "enable-dereverb": False},
}


class Match(NamedTuple):
    kind: str
    values: dict[str, float]
    gain_after_db: float = 0.0


def _db(settings: Fields, key: str, default: float = 0.0) -> float:
    return settings.within(key, -200, 200, default)


def _copied(settings: Fields, **keys: tuple[str, float]) -> dict[str, float]:
    """Reads dp's parameters from `settings`. Each keyword is a parameter, given as Easy Effects' key and default."""
    return {name: settings.get(key, float, default) for name, (key, default) in keys.items()}


def _mix_percent(settings: Fields, wet: tuple[str, float], dry: tuple[str, float]) -> float:
    wet_gain, dry_gain = (10 ** (_db(settings, *each) / 20) for each in (wet, dry))
    return float(100 * wet_gain / (wet_gain + dry_gain))


def _eq(settings: Fields, bands: list[Band]) -> Match | None:
    if len(bands) > MOST_BANDS:
        settings.remarks.append(f"{settings.where} needs {len(bands)} bands, and those past {MOST_BANDS} are left out.")
    return Match("parametric_eq", values_of(bands[:MOST_BANDS])) if bands else None


def _compressor(settings: Fields) -> Match | None:
    if (mode := settings.get("mode", Name, "Downward")) != "Downward":
        settings.remarks.append(f"{settings.where} is left out: dp has no {mode.lower()} compressor.")
        return None
    values = _copied(
        settings,
        threshold_db=("threshold", -12),
        ratio=("ratio", 4),
        attack_ms=("attack", 20),
        release_ms=("release", 100),
    )
    makeup_db = _db(settings, "makeup")
    # LSP gives the knee's reach to each side of the threshold, and dp its whole width.
    values |= {"knee_db": 2 * abs(_db(settings, "knee", -6)), "makeup_db": max(0, makeup_db)}
    return Match("compressor", values, min(0, makeup_db))


def _gate(settings: Fields) -> Match:
    values = _copied(settings, attack_ms=("attack", 20), release_ms=("release", 100))
    values["threshold_db"] = _db(settings, "curve-threshold", _db(settings, "threshold", -24))
    values["range_db"] = -_db(settings, "reduction", _db(settings, "range", -24))
    return Match("gate", values, _db(settings, "makeup"))


def _limiter(settings: Fields, boosts: bool) -> Match:
    """Converts a limiter. If it `boosts`, its threshold is lifted to full scale. Otherwise that is the ceiling."""
    threshold_db = _db(settings, "threshold")
    return Match("limiter", {"gain_db": -threshold_db * boosts, "ceiling_db": threshold_db * (not boosts)})


def _rnnoise(settings: Fields) -> Match:
    gated = settings.get("enable-vad", bool, False)
    threshold = {"voice_threshold": settings.get("vad-thres", float, 50.0) / 100} if gated else {}
    return Match("noise_removal", {"gate": gated, "deep_filter_gate": gated, **threshold})


def _speex(settings: Fields) -> Match | None:
    limit_db = -_db(settings, "noise-suppression", -70)
    return _noise_removal(limit_db) if settings.get("enable-denoise", bool, True) else None


def _noise_removal(limit_db: float) -> Match:
    no_limit_db = next(each.maximum for each in CATALOGUE["noise_removal"].parameters if each.name == "limit_db")
    return Match("noise_removal", {"gate": 0, "limit_db": min(limit_db, no_limit_db)})


def _reverb(settings: Fields) -> Match:
    values = _copied(settings, decay_s=("decay-time", 1.5), pre_delay_ms=("predelay", 0))
    return Match("reverb", {**values, "mix": _mix_percent(settings, ("amount", -12), ("dry", 0))})


def _delay(settings: Fields) -> Match | None:
    time_ms, mix = settings.get("time-l", float, 0.0), _mix_percent(settings, ("wet-l", 0), ("dry-l", -100))
    if not time_ms:
        settings.remarks.append(f"{settings.where} is left out: it has no delay time for the left channel.")
    return Match("delay", {"time_ms": time_ms, "feedback": 0, "mix": mix}) if time_ms else None


def _de_esser(settings: Fields) -> Match:
    values = _copied(settings, threshold_db=("threshold", -18), frequency_hz=("f1-freq", 6000))
    return Match("de_esser", values, _db(settings, "makeup"))


PLUGINS: dict[str, Callable[[Fields], Match | None]] = {
    "autogain": lambda settings: Match("auto_gain", _copied(settings, target_lufs=("target", -23))),
    "compressor": _compressor,
    "deepfilternet": lambda settings: _noise_removal(_db(settings, "attenuation-limit", 100)),
    "deesser": _de_esser,
    "delay": _delay,
    "echo_canceller": lambda _: Match("echo_cancellation", {}),
    "equalizer": lambda settings: _eq(settings, equalizer_bands(settings)),
    "filter": lambda settings: _eq(settings, filter_bands(settings)),
    "gate": _gate,
    "limiter": lambda settings: _limiter(settings, settings.get("gain-boost", bool, True)),
    "maximizer": lambda settings: _limiter(settings, boosts=True),
    "reverb": _reverb,
    "rnnoise": _rnnoise,
    "speex": _speex,
}


def _effect(settings: Fields, kind: str, wanted: dict[str, float]) -> Effect:
    values = {}
    for parameter in CATALOGUE[kind].parameters:
        if parameter.name in wanted:
            values[parameter.name] = value = parameter.nearest(wanted[parameter.name])
            if value != wanted[parameter.name]:
                change = f"{value:g}, the nearest to {wanted[parameter.name]:g}"
                settings.remarks.append(f"{settings.where}: {parameter.label} is {change} that dp allows.")
    return Effect(kind, values=values)


def _unmatched(plugin: str, settings: Fields) -> list[str]:
    def acts(key: str, neutral: object) -> bool:
        value = settings.data.get(key, neutral)
        return (value.lower() if isinstance(value, str) else value) != neutral

    keys = [key for key, neutral in UNMATCHED.get(plugin, {}).items() if acts(key, neutral)]
    if plugin in ("compressor", "gate"):
        keys += ["dry"] * (_db(settings, "dry", -100) > SILENT_DB)
        keys += ["sidechain"] * (settings.part("sidechain").data.get("type") in ("External", "Link"))
    return keys


def _effects(plugin: str, settings: Fields) -> Iterator[Effect]:
    match = PLUGINS[plugin](settings)
    before_db, after_db = _db(settings, "input-gain"), _db(settings, "output-gain")
    if match and match.kind == "parametric_eq":
        match.values["preamp_db"], before_db, after_db = before_db + after_db, 0, 0
    if before_db:
        yield _effect(settings, "gain", {"gain_db": before_db})
    if match:
        yield _effect(settings, match.kind, match.values)
        after_db += match.gain_after_db
        if keys := _unmatched(plugin, settings):
            settings.remarks.append(f"{settings.where}: dp has nothing for {', '.join(keys)}.")
    if after_db:
        yield _effect(settings, "gain", {"gain_db": after_db})


def _section(document: dict[str, Any]) -> str | None:
    sections = (name for name in ("input", "output") if isinstance(document.get(name), dict))
    return next((name for name in sections if "plugins_order" in document[name]), None)


def is_easy_effects(document: dict[str, Any]) -> bool:
    return _section(document) is not None


def read_easy_effects(document: dict[str, Any], remarks: list[str]) -> tuple[Effect, ...]:
    if (name := _section(document) or "input") == "output":
        remarks.append("This preset was made for loudspeakers or headphones. In dp it acts on the microphone.")
    section, chain = Fields(document[name], remarks=remarks), list[Effect]()
    order: tuple[str, ...] = section.get("plugins_order", tuple[Name, ...], ())
    if len(order) > MOST_EFFECTS:
        raise InvalidError(f"it has {len(order)} plugins, and a chain holds {MOST_EFFECTS} effects")
    for instance in order:
        settings, plugin = section.part(instance), instance.partition("#")[0]
        if plugin in PLUGINS:
            bypassed = settings.get("bypass", bool, False)
            chain += (evolve(effect, bypassed=bypassed) for effect in _effects(plugin, settings))
        elif plugin != "level_meter":
            remarks.append(f"{instance} is left out: dp has no such effect.")
    if len(chain) > MOST_EFFECTS:
        raise InvalidError(f"it needs {len(chain)} effects, and a chain holds {MOST_EFFECTS}")
    if order and not chain:
        raise InvalidError(f"dp has no use for any of its plugins ({', '.join(order)[:200]})")
    if any(effect.kind not in ("parametric_eq", "gain") for effect in chain):
        remarks.append(
            "dp's effects differ from those of Easy Effects, and take only their main controls. Listen first."
        )
    return tuple(chain)
