"""The state as DirectPipe's clients know it."""

from typing import Any

from dp.io.formats.directpipe.preset import type_name
from dp.io.formats.jsontext import compact
from dp.state.effect import Effect
from dp.state.events.chain import is_loaded
from dp.state.events.shown_bypass import is_all_bypassed
from dp.state.model import AUTO, NO_SLOT, SLOT_LABELS, AppState
from dp.state.snapshot import Telemetry
from dp.state.store import Store

# A reading that jitters by less than this is not a change worth a push.
JITTER = {"level_db": 1.0, "cpu_percent": 2.0, "recording_seconds": 1.0}


def latency_of(effect: Effect, telemetry: Telemetry) -> int:
    return int(telemetry.effects.get(effect.id, {}).get("latency", 0))


def legacy_state(state: AppState, telemetry: Telemetry) -> dict[str, Any]:
    setup, guard, stream = state.setup, state.setup.guard, state.status.stream
    names = [*(slot.name for slot in setup.slots[:AUTO]), SLOT_LABELS[AUTO]]
    active = setup.active_slot
    return {
        "plugins": [
            {
                "name": effect.label(state.catalogue),
                "bypass": effect.bypassed or setup.master_bypass,
                "loaded": is_loaded(state, effect),
                "type": type_name(effect),
                "latency_samples": latency_of(effect, telemetry),
            }
            for effect in setup.chain
        ],
        "volumes": {
            "input": setup.input_gain,
            "monitor": setup.monitor_volume,
            "output": setup.output_volume,
        },
        "master_bypassed": is_all_bypassed(state),
        "muted": state.panic is not None,
        "output_muted": not (state.panic or state.paths).output,
        "input_muted": state.input_muted,
        "preset": "" if active == NO_SLOT else names[active] or SLOT_LABELS[active],
        "latency_ms": telemetry.latency_ms,
        "monitor_latency_ms": telemetry.monitor_latency_ms,
        "level_db": telemetry.input.rms_db,
        "cpu_percent": telemetry.load_percent,
        "sample_rate": float(stream.rate if stream else 0),
        "buffer_size": stream.block if stream else 0,
        "channel_mode": 1 if setup.channel_mode == "mono" else 2,
        "monitor_enabled": state.paths.monitor,
        "active_slot": active,
        "auto_slot_active": active == AUTO,
        "slot_names": names,
        "recording": state.recording,
        "recording_seconds": telemetry.recorded_seconds * state.recording,
        "ipc_enabled": state.paths.receiver,
        "device_lost": bool(state.status.stream_problem),
        "monitor_lost": bool(state.status.monitor_problem),
        "xrun_count": telemetry.xruns,
        "chain_pdc_samples": telemetry.chain_latency,
        "chain_pdc_ms": round(1000 * telemetry.chain_latency / stream.rate, 2) if stream else 0.0,
        "safety_limiter": {
            "enabled": guard.enabled,
            "ceiling_dB": guard.ceiling_db,
            "headroom_enabled": guard.headroom_enabled,
            "headroom_dB": guard.headroom_db,
            "gain_reduction_dB": -telemetry.guard_reduction_db or 0.0,
            "is_limiting": telemetry.guard_reduction_db > 0,
        },
    }


class LegacyFeed:
    """DirectPipe's state message, made once for all clients. It is the same object until something changes."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._sources: tuple[object, object] = (None, None)
        self._data: dict[str, Any] = {}
        self._text = ""

    def message(self) -> str:
        state, telemetry = self._store.state, self._store.telemetry
        if state is not self._sources[0] or telemetry is not self._sources[1]:
            self._sources = state, telemetry
            data = legacy_state(state, telemetry)
            if not self._data or any(self._differs(key, value) for key, value in data.items()):
                self._data, self._text = data, compact({"type": "state", "data": data}).decode()
        return self._text

    def _differs(self, key: str, value: Any) -> bool:
        return bool(abs(value - self._data[key]) >= JITTER[key] if key in JITTER else value != self._data[key])
