"""Every event, by topic. Importing this fills the registry."""

from dp.state.events import (
    chain,
    desktop,
    devices,
    history,
    hotkeys,
    levels,
    midi,
    mutes,
    notices,
    outputs,
    plugins,
    settings,
    slots,
)

__all__ = [
    "chain",
    "desktop",
    "devices",
    "history",
    "hotkeys",
    "levels",
    "midi",
    "mutes",
    "notices",
    "outputs",
    "plugins",
    "settings",
    "slots",
]
