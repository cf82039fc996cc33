import itertools
import os
from types import SimpleNamespace

import pytest

from dp.effects.plugins.worker.editor_window import move_into_work_area
from dp.effects.plugins.worker.window_keeper import WindowKeeper


def test_only_the_workers_own_window_is_moved_and_only_if_its_title_bar_is_off_the_screen():
    windows = {1: (os.getpid() + 1, -31), 2: (os.getpid(), 200), 3: (os.getpid(), -31)}  # Each one's owner and top.
    moved = []
    user32 = SimpleNamespace(
        SystemParametersInfoW=lambda _action, _size, area, _flags: area.__setitem__(slice(4), [0, 0, 1920, 1040]),
        FindWindowExW=lambda _parent, after, *_: next((n for n in windows if n > (after.value or 0)), None),
        GetWindowThreadProcessId=lambda window, owner: owner.__setitem__(0, windows[window.value][0]),
        IsWindowVisible=lambda _: True,
        GetWindowRect=lambda window, box: box.__setitem__(1, windows[window.value][1]) or True,
        SetWindowPos=lambda window, _after, x, y, *_: moved.append((window.value, x > 0, y > 0)),
    )
    assert move_into_work_area(user32)
    assert moved == [(3, True, True)]
    del windows[2], windows[3]
    assert not move_into_work_area(user32)


class FramedWindow:
    """Under a window manager that puts the frame where the content was asked for."""

    at = (4, 30)

    def position(self):
        return self.at

    def is_on_screen(self, position):
        return position[0] < 1920

    def move(self, position):
        self.at = (position[0] + 4, position[1] + 30)

    def close(self):
        pass


@pytest.mark.parametrize(("saved", "opens_at"), [((500, 300), (500, 300)), ((2500, 300), (4, 30)), (None, (4, 30))])
def test_a_window_reopens_without_creeping_unless_its_screen_is_gone_and_only_the_users_moves_are_saved(
    saved, opens_at
):
    window, moves = FramedWindow(), []
    keeper = WindowKeeper(saved, moves.append, lambda: window, itertools.count(0, 0.1).__next__)
    for _ in range(20):
        keeper.poll([])
    assert (window.at, moves) == (opens_at, [])
    for window.at in [(600, 300), *[(700, 300)] * 10, (800, 300)]:
        keeper.poll([])
    keeper.close()
    assert moves == [(700, 300), (800, 300)]


def test_a_window_that_its_toolkit_places_after_dp_did_still_ends_where_it_was():
    window = FramedWindow()
    keeper = WindowKeeper((500, 300), pytest.fail, lambda: window, itertools.count(0, 0.1).__next__)
    keeper.poll([])
    window.at = (4, 700)
    for _ in range(30):
        keeper.poll([])
    assert window.at == (500, 300)
