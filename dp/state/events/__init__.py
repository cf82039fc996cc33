"""Every event, by topic. Importing this fills the registry."""

from dp.state.events import chain, devices, levels, mutes, notices, slots

__all__ = ["chain", "devices", "levels", "mutes", "notices", "slots"]
