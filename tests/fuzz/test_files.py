"""A damaged file is refused with a reason, or gives a state that plays and can be saved."""

import json
import random
import re

import pytest

from dp.audio.offline import Renderer
from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.io.formats import replay
from dp.io.formats.directpipe import juce_base64
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.directpipe.preset import write_preset
from dp.io.formats.jsontext import compact, parse_document
from dp.io.formats.key_script import LATEST_MS, read_script
from dp.io.formats.profiles import is_profile, plan_profile_import, write_profile
from dp.io.formats.replay_format import ReplayLog, event_line, snapshot_line
from dp.io.formats.settings import SettingsFile
from dp.io.server.auth.account_store import Account, AccountStore, Token, write_account_store
from dp.io.server.auth.accounts import Accounts, digest
from dp.state.codec import InvalidError
from dp.state.effect import PLUGIN, Effect, Plugin
from dp.state.events.settings import initial_state
from dp.state.keys import WINDOWS_CODES
from dp.state.model import Slot
from dp.state.reducer import attempt
from dp.state.snapshot import snapshot
from dp.state.store import Store
from tests.fuzz.mutation import TEXTS, damaged, mutated, spoilt
from tests.fuzz.show import MOVES, assert_it_can_be_kept, assert_it_plays, busy_state, move, state_after
from tests.support.length import quick_or_full

ROUNDS = quick_or_full(12, 300)


def is_refused(read, data, renderer):
    try:
        state, refusal = read(data), None
    except (DpError, InvalidError) as error:
        state, refusal = None, str(error)
    assert refusal is None or 0 < len(refusal) < 1000, refusal[:200]
    if state:
        assert_it_plays(state, renderer)
        assert_it_can_be_kept(state)
    return refusal is not None


@pytest.fixture
def fuzz(tmp_path, monkeypatch):
    """`read` takes what `make` gives. It returns a state, or None if its format holds none."""
    monkeypatch.chdir(tmp_path)  # Any text may come to name a sound.

    def run(make, read):
        refused, faults = 0, {}
        with Renderer(48000, snapshot(busy_state()), 256) as renderer:
            for seed in range(ROUNDS):
                try:
                    refused += is_refused(read, make(random.Random(seed)), renderer)
                except Exception as fault:  # One long run shows every kind.
                    fault.add_note(f"seed {seed}")
                    faults.setdefault(re.sub(r"\d+", "", repr(fault))[:60], fault)
        if faults:
            raise ExceptionGroup("not a refusal", list(faults.values()))
        assert 0 < refused < ROUNDS

    return run


def imported(data):
    document = parse_document(data)
    plan = plan_profile_import if is_profile(document) else plan_import
    return attempt(busy_state(), plan(document, busy_state()).action)[0]


def preset():
    plugin = Effect(PLUGIN, values={"mix": 0.5}, plugin=Plugin("absent.vst3", "Absent", "AAAA"))
    return write_preset(Slot("All", (*map(Effect, ("filter", "noise_removal", "auto_gain", "eq")), plugin)))


DOCUMENTS = {
    "preset": preset,
    "backup": lambda: write_backup(busy_state().settings, full=False),
    "full backup": lambda: write_backup(busy_state().settings, full=True),
    "DirectPipe's backup": lambda: write_backup(busy_state().settings, full=True) | {"dp": None},
    "DirectPipe's controls": lambda: write_backup(busy_state().settings, full=False)["controlConfig"],
    "profile": lambda: write_profile(busy_state().setup.profiles.active),
}


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_imports(fuzz, kind):
    document = DOCUMENTS[kind]()
    fuzz(lambda chance: spoilt(document, chance), imported)


def test_the_encoded_state_of_an_effect(fuzz):
    def make(chance):
        (effect,) = write_preset(Slot(chain=(Effect(chance.choice(sorted(CATALOGUE))),)))["plugins"]
        effect["state"] = juce_base64.encode(spoilt(json.loads(juce_base64.decode(effect["state"])), chance))
        effect["type"] = chance.choice([effect["type"]] * 4 + ["builtin_unknown", "builtin_plugin"])
        return compact({"plugins": [effect]})

    fuzz(make, imported)


def test_settings(fuzz, tmp_path):
    file = SettingsFile(tmp_path)
    file.save(busy_state().settings)
    file.backup.unlink()
    document = json.loads(file.path.read_bytes())

    def read(data):
        file = SettingsFile(tmp_path)
        file.path.write_bytes(data)
        settings = file.load(repair=False)
        if file.problems:
            raise DpError(*file.problems)
        return initial_state(CATALOGUE, settings)

    fuzz(lambda chance: spoilt(document, chance), read)


def test_accounts(fuzz, tmp_path):
    path, tokens = tmp_path / "accounts.json", {digest("secret"): Token("1", "ann", "a.test", 0, 0)}
    write_account_store(path, AccountStore({"ann": Account("crew", "")}, {"crew": ("administer",)}, tokens, "viewers"))
    document = json.loads(path.read_bytes())

    def read(data):
        path.write_bytes(data)
        accounts = Accounts(path, clock=lambda: 5000.0)
        if accounts.problem:
            assert accounts.store == AccountStore()
            raise DpError(accounts.problem)
        accounts.use("secret")
        assert accounts.use("another") is None
        assert json.loads(compact(accounts.listing()))["problem"] == ""

    fuzz(lambda chance: spoilt(document, chance), read)


@pytest.mark.parametrize("part", ["snapshot", "events"])
def test_logs(fuzz, tmp_path, part):
    store, path = Store(state_after(MOVES[:3])), tmp_path / "log.jsonl"
    lines = [snapshot_line(store.state, 0, 0.0)]
    lines += [event_line(store.dispatch(action)) for action in (*MOVES[3:], move("undo"))]

    def make(chance):
        at = 0 if part == "snapshot" else chance.randrange(1, len(lines))
        return b"".join([*lines[:at], spoilt(json.loads(lines[at]), chance) + b"\n", *lines[at + 1 :]])

    def read(data):
        path.write_bytes(data)
        log = ReplayLog(path)
        state = log.state
        for entry in replay.replay(log):
            assert list(replay.describe(entry, log.at))
            state = entry.after
        return state

    fuzz(make, read)


def test_key_scripts(fuzz, tmp_path):
    rows, path = [["0", "down", "d"], ["12.5", "up", "D", "# Kick"], ["250", "down", "space"]], tmp_path / "keys.txt"

    def make(chance):
        changed = [*rows, [chance.choice([*TEXTS, "1e9", "nan", "-1", *["7"] * 20]), "up", "f"]]
        changed = mutated(changed, chance) if chance.random() < 0.5 else changed
        text = "\n".join(" ".join(map(str, row)) if isinstance(row, list) else str(row) for row in changed)
        data = text.encode(chance.choice(["utf-8", "utf-16", "utf-32"]))
        return damaged(data, chance) if chance.random() < 0.3 else data

    def read(data):
        path.write_bytes(data)
        assert all(0 <= stroke.ms <= LATEST_MS and stroke.key in WINDOWS_CODES for stroke in read_script(path))

    fuzz(make, read)
