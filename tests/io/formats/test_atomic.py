import time

from dp.io.formats.atomic import dated_name


def test_a_name_that_was_pruned_in_the_same_second_is_not_used_again(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "strftime", lambda _: "20260101-120000")
    made = []
    for _ in range(5):
        made.append(dated_name(tmp_path, "run-", ".jsonl"))
        made[-1].touch()
        for old in made[:-2]:
            old.unlink(missing_ok=True)
    assert made == sorted(set(made))
