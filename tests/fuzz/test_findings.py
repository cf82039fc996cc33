"""What the long runs have found, and the quick ones might miss."""

import json
import re

import pytest
from attrs import evolve

from dp.io.formats.directpipe import juce_base64
from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.settings import SettingsFile
from dp.io.server.api.openapi import openapi
from dp.state.codec import InvalidError, load
from dp.state.controls import Controls
from dp.state.edits import with_mixer, with_setup
from dp.state.effect import Effect
from dp.state.hotkeys import Hotkey
from dp.state.reducer import attempt
from tests.fuzz.show import assert_it_can_be_kept, busy_state, move


@pytest.mark.parametrize("name", ["a\nb", "x" * 257], ids=len)
def test_a_preset_cannot_bring_a_parameter_whose_name_the_settings_could_not_hold(name):
    effect = {"type": "builtin_unknown", "state": juce_base64.encode(json.dumps({name: 1}).encode())}
    with pytest.raises(InvalidError, match=r"plugins\[0\].state names\[0\] must"):
        plan_import({"plugins": [effect]}, busy_state())


def test_track_ids_stop_where_the_settings_could_not_hold_them():
    state, outcome, _ = attempt(with_mixer(busy_state(), last_id=2**31 - 1), move("add_track"))
    assert outcome == "applied"
    assert_it_can_be_kept(state)
    assert "ids have reached" in attempt(state, move("add_track"))[2]


def test_a_key_with_an_absurd_code_does_not_stop_a_backup():
    assert_it_can_be_kept(with_setup(busy_state(), controls=Controls((Hotkey("vk" + "9" * 30, "panic_mute"),))))


def test_settings_open_after_a_tool_has_written_every_number_with_a_point(tmp_path):
    file, settings = SettingsFile(tmp_path), evolve(busy_state().settings, input_muted=True)
    file.save(settings)
    file.path.write_text(json.dumps(json.loads(file.path.read_bytes(), parse_int=float)))
    assert (file.load(), file.problems) == (settings, [])


def test_a_refusal_does_not_quote_all_of_a_long_key():
    with pytest.raises(InvalidError, match=r"^values\['x{80,100}\.\.\.x{80,100}'\] must have at most 256"):
        load({"kind": "eq", "values": {"x" * 5000: 1}}, Effect)


def test_the_api_description_has_the_rules_that_the_server_applies():
    def body(path):
        return openapi()["paths"][f"/api/v1/{path}"]["post"]["requestBody"]

    assert (body("accounts/add")["required"], body("actions/undo")["required"]) == (True, False)
    account = body("accounts/add")["content"]["application/json"]["schema"]["properties"]
    assert account["password"]["minLength"] == 8
    assert [bool(re.search(account["name"]["pattern"], name)) for name in ("게임", "a.b", "-a")] == [True, True, False]
