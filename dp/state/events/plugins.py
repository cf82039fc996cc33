"""Third-party plugins: adding and trusting them, their editors, and what their processes report."""

import re
from collections.abc import Mapping
from typing import Annotated

from attrs import evolve

from dp.state.codec import Name, PathText, Range, shown
from dp.state.edits import all_effects, given, switched, with_effect, with_notice, with_preferences, with_status
from dp.state.effect import PLUGIN, Effect, KnownPlugin, Plugin, PluginState, PluginStatus, WindowPosition
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.events.chain import ChainAction, Index, effect_at, status_of
from dp.state.model import AppState, PluginRequest, PluginTask


def _plugin_at(state: AppState, index: int, track: int) -> tuple[Effect, Plugin]:
    effect = effect_at(state, index, track)
    if not effect.plugin:
        raise RefusedError(f"effect {index} is built in, not a plugin")
    return effect, effect.plugin


def _trusting(state: AppState, path: str) -> AppState:
    options = state.preferences.plugins
    return with_preferences(
        state, plugins=evolve(options, trusted=tuple(dict.fromkeys((*options.trusted, path)))[-1024:])
    )


def with_request(state: AppState, effect: Effect, what: PluginTask, parameter: str = "", text: str = "") -> AppState:
    requests = (*state.status.plugin_requests[-7:], PluginRequest(state.next_id, effect.id, what, parameter, text))
    return with_status(evolve(state, next_id=state.next_id + 1), plugin_requests=requests)


def _find(known: tuple[KnownPlugin, ...], name: str) -> KnownPlugin:
    """Returns the first scanned plugin that matches. The scan lists the preferred format first."""
    exact = [plugin for plugin in known if plugin.name.casefold() == name.casefold()]
    matches = exact or [plugin for plugin in known if name.casefold() in plugin.name.casefold()]
    names = list(dict.fromkeys(plugin.name for plugin in matches))
    if len(names) > 1 and not exact:
        raise RefusedError(f"{shown(name)} fits more than one plugin: {', '.join(names[:20])}")
    if not matches:
        raise RefusedError(f"no scanned plugin is called {shown(name)}. Run `dp scan`, or give its path")
    return matches[0]


@event("add_plugin")
class AddPlugin(ChainAction):
    """Add a plugin by its name in the scan, or by its full path, which counts as trusting that file."""

    permission = "edit"
    name: Name = ""
    path: PathText = ""
    index: Index | None = None

    def apply(self, state: AppState) -> AppState:
        if self.path:
            if not re.fullmatch(r"(/|\\\\|[a-z]:[\\/]).*\.(vst3|vst|component|so|dll)[\\/]?", self.path, re.I):
                raise RefusedError("give the full path of a .vst3, .vst, .component, .so or .dll")
            file_name = self.path.rstrip("/\\").replace("\\", "/").rpartition("/")[2]
            plugin = Plugin(self.path, self.name or file_name.rsplit(".", 1)[0][:256])
            state = _trusting(state, self.path)
        else:
            known = _find(state.status.scan.plugins, self.name)
            plugin = Plugin(known.path, known.name)
        return self.insert(state, Effect(PLUGIN, plugin=plugin), self.index)


@event("trust_plugin")
class TrustPlugin(ChainAction):
    """Let a plugin that came with a preset load from outside the plugin folders."""

    permission = "administer"
    index: Index

    def apply(self, state: AppState) -> AppState:
        effect, plugin = _plugin_at(state, self.index, self.track)
        return with_request(_trusting(state, plugin.path), effect, "retry")


@event("retry_plugin")
class RetryPlugin(ChainAction):
    """Start a plugin again that was disabled after failing."""

    permission = "edit"
    index: Index

    def apply(self, state: AppState) -> AppState:
        return with_request(state, self.effect(state, self.index), "retry")


@event("silence_if_it_fails")
class SilenceIfItFails(ChainAction):
    """Mute the voice while a plugin is not running, in place of skipping it. It toggles unless told."""

    permission = "edit"
    index: Index
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        effect, plugin = _plugin_at(state, self.index, self.track)
        marked = evolve(plugin, silence_if_it_fails=switched(plugin.silence_if_it_fails, self.enabled))
        return with_effect(state, effect.id, lambda old: evolve(old, plugin=marked))


@event("plugin_editor")
class PluginEditor(ChainAction):
    """Open or close a plugin's own window, on the machine that dp runs on."""

    permission = "edit"
    index: Index
    open: bool = True

    def apply(self, state: AppState) -> AppState:
        effect, _ = _plugin_at(state, self.index, self.track)
        status = status_of(state, effect)
        if not (effect.active and status and status.phase == "running" and status.has_editor):
            raise RefusedError(f"effect {self.index} is not running, or has no window of its own")
        return with_request(state, effect, "open" if self.open else "close")


@event("plugin_folder")
class PluginFolder(Action):
    """Add a folder to those that are scanned and trusted, or remove it."""

    permission = "administer"
    blocked_by_panic = False
    path: PathText
    enabled: bool = True

    def apply(self, state: AppState) -> AppState:
        options = state.preferences.plugins
        folders = (
            *(folder for folder in options.folders if folder != self.path),
            *[self.path] * self.enabled,
        )
        if len(folders) > 64:
            raise RefusedError("at most 64 plugin folders can be added")
        return with_preferences(state, plugins=evolve(options, folders=folders))


@event("set_preload")
class SetPreload(Action):
    """Set how much memory the plugins of other slots may take, so that switching to them is instant."""

    permission = "administer"
    blocked_by_panic = False
    megabytes: Annotated[int, Range(0, 65536)]

    def apply(self, state: AppState) -> AppState:
        return with_preferences(state, plugins=evolve(state.preferences.plugins, preload_mb=self.megabytes))


@event("scan_plugins")
class ScanPlugins(Action):
    """Look for new and changed plugins. With `afresh`, forget the cache and the blocklist first."""

    permission = "administer"
    blocked_by_panic = False
    afresh: bool = False

    def apply(self, state: AppState) -> AppState:
        scan = state.status.scan
        return with_status(state, scan=evolve(scan, requests=scan.requests + 1, afresh=self.afresh))


@event("scan_progressed")
class ScanProgressed(Fact):
    done: int = 0
    total: int = 0
    plugins: tuple[KnownPlugin, ...] | None = None
    blocked: tuple[str, ...] | None = None

    def apply(self, state: AppState) -> AppState:
        found = given(plugins=self.plugins, blocked=self.blocked)
        return with_status(state, scan=evolve(state.status.scan, done=self.done, total=self.total, **found))


def _with_plugin_status(state: AppState, status: PluginStatus) -> AppState:
    present = {effect.id for effect in all_effects(state.setup)} - {status.id}
    return with_status(state, plugins=(*(s for s in state.status.plugins if s.id in present), status))


@event("plugin_reported")
class PluginReported(Fact):
    status: PluginStatus

    def apply(self, state: AppState) -> AppState:
        status = self.status
        effect = next((effect for effect in all_effects(state.setup) if effect.id == status.id), None)
        if not effect:
            return state
        if status.reason:
            state = with_notice(state, self.at, "error", status.notice(effect.label(state.catalogue)))
            status = evolve(status_of(state, effect) or status, phase=status.phase, reason=status.reason)
        return _with_plugin_status(state, status)


@event("plugin_displayed")
class PluginDisplayed(Fact):
    id: int
    texts: Mapping[str, str]

    def apply(self, state: AppState) -> AppState:
        statuses = (evolve(s, texts={**s.texts, **self.texts}) if s.id == self.id else s for s in state.status.plugins)
        return with_status(state, plugins=tuple(statuses))


@event("plugin_edited")
class PluginEdited(Fact):
    """A control was moved in the plugin's own window."""

    undoable = True
    id: int
    values: Mapping[Name, float]

    def apply(self, state: AppState) -> AppState:
        return with_effect(state, self.id, lambda effect: evolve(effect, values={**effect.values, **self.values}))

    def gesture(self) -> str:
        return f"editor {self.id}"


@event("plugin_window_moved")
class PluginWindowMoved(Fact):
    id: int
    position: WindowPosition

    def apply(self, state: AppState) -> AppState:
        def moved(effect: Effect) -> Effect:
            return evolve(effect, plugin=effect.plugin and evolve(effect.plugin, window=self.position))

        return with_effect(state, self.id, moved)


@event("plugin_picture_wanted")
class PluginPictureWanted(Fact):
    """The panel designer waits at `box` for a picture of the plugin's window."""

    id: int
    box: str

    def apply(self, state: AppState) -> AppState:
        effect = next((effect for effect in all_effects(state.setup) if effect.id == self.id), None)
        return with_request(state, effect, "picture", text=self.box) if effect else state


@event("plugin_state_saved")
class PluginStateSaved(Fact):
    id: int
    state: PluginState

    def apply(self, state: AppState) -> AppState:
        def saved(effect: Effect) -> Effect:
            return evolve(effect, plugin=effect.plugin and evolve(effect.plugin, state=self.state))

        return with_effect(state, self.id, saved)
