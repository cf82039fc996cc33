"""What the status bar says while it has no notice to show."""

from dp.language import N_, tr, tr_message, trn
from dp.state.model import AppState
from dp.state.snapshot import Telemetry

HIGH_LOAD_PERCENT = 80
CHANNEL_MODES = {"auto": N_("auto channels"), "mono": N_("mono"), "stereo": N_("stereo")}


def status_line(state: AppState, telemetry: Telemetry) -> str:
    stream, status = state.status.stream, state.status
    parts = [tr_message(status.stream_problem) or tr("Starting")]
    if stream:
        mode, load = tr(CHANNEL_MODES[state.setup.channel_mode]), round(telemetry.load_percent)
        headphones = tr("{ms} ms to headphones", ms=round(telemetry.monitor_latency_ms))
        parts = [
            tr("{khz} kHz, {block} frames, {mode}", khz=f"{stream.rate / 1000:g}", block=stream.block, mode=mode),
            tr("{ms} ms delay", ms=round(telemetry.latency_ms)),
            *([headphones] if status.monitor and state.paths.monitor else []),
            tr("{load}% load (high)", load=load) if load >= HIGH_LOAD_PERCENT else tr("{load}% load", load=load),
            trn("{count} dropout", "{count} dropouts", telemetry.xruns),
        ]
    parts += [tr("Portable")] * status.portable + [tr("Audio only")] * status.audio_only
    return "   ·   ".join(parts + ([tr("dp {version} is out", version=status.update.version)] if status.update else []))


def is_strained(telemetry: Telemetry) -> bool:
    return telemetry.xruns > 0 or round(telemetry.load_percent) >= HIGH_LOAD_PERCENT
