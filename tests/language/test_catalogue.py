import pytest

from dp import language
from dp.language import catalogue, tr, tr_message, trn
from dp.language.catalogue import best_language
from tests.support.languages import MESSAGES


@pytest.fixture(autouse=True)
def _korean():
    language.use("ko")
    yield
    language.use("en")


@pytest.mark.parametrize(("english", "korean"), MESSAGES.items())
def test_a_finished_message_is_translated_and_the_names_in_it_are_not(english, korean):
    assert tr_message(english) == korean


def test_fields_plurals_and_numbered_labels():
    assert tr("Remove {name}", name="Live {x}") == "Live {x} 삭제"
    assert tr("Band 17 gain") == "밴드 17 게인"
    assert trn("{count} dropout", "{count} dropouts", 2) == "끊김 2회"
    language.use("en")
    assert [trn("{count} dropout", "{count} dropouts", count) for count in (1, 2)] == ["1 dropout", "2 dropouts"]


@pytest.mark.parametrize(
    ("wanted", "chosen"),
    [
        (["ko_KR.UTF-8"], "ko"),
        (["ko-Kore-KR"], "ko"),
        (["tlh", "ko", "en"], "ko"),
        (["en-GB", "ko"], "en"),
        (["../ko"], "en"),
    ],
)
def test_the_first_language_that_dp_has_is_chosen(wanted, chosen):
    assert best_language(wanted) == chosen


def test_with_no_choice_the_systems_language_is_used(monkeypatch):
    for variables, text in [({"LANGUAGE": "", "LC_ALL": "ko_KR.UTF-8"}, "라이브"), ({"LANGUAGE": "en:ko"}, "Live")]:
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        language.use("")
        assert tr("Live") == text


def test_another_catalogue_brings_its_plural_rule_and_a_faulty_entry_stays_english(tmp_path, monkeypatch):
    (tmp_path / "cs.po").write_text(
        'msgid ""\nmsgstr "Plural-Forms: nplurals=3; plural=n==1 ? 0 : n>=2 && n<=4 ? 1 : 2;\\n"\n\n'
        'msgid "Remove {name}"\nmsgstr "Odebrat {name.__class__}"\n\n'
        'msgid "{count} track"\nmsgid_plural "{count} tracks"\n'
        'msgstr[0] "{count} stopa"\nmsgstr[1] "{count} stopy"\nmsgstr[2] "{count} stop"\n'
    )
    monkeypatch.setattr(catalogue, "FOLDER", tmp_path)
    monkeypatch.setattr(language, "_current", catalogue.load.__wrapped__("cs"))
    assert [trn("{count} track", "{count} tracks", count) for count in (1, 3, 5)] == ["1 stopa", "3 stopy", "5 stop"]
    assert tr("Remove {name}", name="A") == "Remove A"
