import os
from types import SimpleNamespace

from dp.effects.plugins.worker.editor_window import move_into_work_area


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
