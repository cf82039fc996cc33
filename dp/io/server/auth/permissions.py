"""Which permission each action needs."""

from collections.abc import Mapping
from typing import Any, Literal, get_args

from dp.state.devices import names_a_path
from dp.state.model import AppState
from dp.state.soundboard import SYNTHESISED

Permission = Literal["view", "operate", "edit", "administer"]
PERMISSIONS: tuple[Permission, ...] = get_args(Permission)

_ACTIONS: dict[Permission, str] = {
    "operate": """
        panic_mute input_mute_toggle toggle_mute monitor_toggle ipc_toggle recording_toggle
        set_volume input_gain master_bypass plugin_bypass xrun_reset dismiss_notice
        switch_preset_slot load_preset next_preset previous_preset auto_processors_add
        set_track_gain set_track_pan set_send_gain mute_track solo_track arm_track recall_scene
        press_lane stop_sounds choose_profile
    """,
    "edit": """
        add_effect remove_effect move_effect rename_effect set_parameter set_plugin_parameter
        add_plugin retry_plugin plugin_editor silence_if_it_fails
        copy_slot delete_slot rename_slot import_slot load_starter reset_auto clear_presets undo redo
        safety_limiter_toggle set_safety_limiter_ceiling set_headroom set_channel_mode sound_check
        select_devices select_monitor refresh_devices driver_panel virtual_microphone set_uxd
        bind_hotkey unbind_hotkey move_hotkey reset_hotkeys record_hotkey cancel_hotkey_recording
        bind_midi unbind_midi learn_midi cancel_midi_learn set_program_change
        mixer_toggle add_track remove_track move_track set_track load_stream_mix save_scene delete_scene
        connect_track set_send remove_send feed_output feed_solo duck_track stop_ducking
        keys_toggle import_profile copy_profile delete_profile add_lane remove_lane set_lane set_hold
    """,
    "administer": """
        set_network set_osc allow_origin set_preferences restore factory_reset quit show_window
        plugin_folder trust_plugin scan_plugins set_preload
    """,
}
NEEDS: dict[str, Permission] = {name: needed for needed, names in _ACTIONS.items() for name in names.split()}
PATH_KEYS = ("path", "plugin")
DEVICE_KEYS = ("input", "output", "device", "to", "feeds")


def permission_for(action: str) -> Permission:
    return NEEDS.get(action, "administer")


def _names_a_file(value: Any, key: str = "") -> bool:
    if (key in PATH_KEYS and value) or (key == "sound" and value and value not in SYNTHESISED):
        return True
    if isinstance(value, Mapping):
        return any(_names_a_file(item, name) for name, item in value.items())
    if isinstance(value, list | tuple):
        return any(_names_a_file(item, key) for item in value)
    return key in DEVICE_KEYS and isinstance(value, str) and names_a_path(value.strip().lower())


def _bound(action: str, params: Mapping[str, Any], state: AppState) -> tuple[Any, Any]:
    """The action, with its parameters, that this one puts on a key or a MIDI control."""
    if isinstance(binding := params.get("binding"), Mapping):
        return binding.get("action"), binding.get("params")
    if action == "record_hotkey" and not params.get("action"):
        for index, hotkey in enumerate(state.setup.controls.hotkeys):
            if index == params.get("index"):
                return hotkey.action, hotkey.params
    return params.get("action"), params.get("arguments")


def demands(action: str, params: Mapping[str, Any], state: AppState) -> list[tuple[Permission, str]]:
    """Each permission that this use of an action needs, and what for.

    It reads plain parameters, because those of a fader's binding do not make a whole action.
    """
    found: list[tuple[Permission, str]] = [(permission_for(action), action)]
    if _names_a_file(params):
        found.append(("administer", "naming a file"))
    inner, arguments = _bound(action, params, state)
    if inner and isinstance(inner, str):
        found += demands(inner, arguments if isinstance(arguments, Mapping) else {}, state)
    return found
