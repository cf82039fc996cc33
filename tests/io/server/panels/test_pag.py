import random
import re
from pathlib import Path

import pytest

from dp.io.server.panels.pag import parse
from dp.state.codec import InvalidError

SAMPLE = Path(__file__).with_name("every_element.xml").read_text("utf-8")


def template_of(data):
    (panel,) = parse(data)
    assert parse(panel.xml.encode())[0].template == panel.template
    return panel.template


def test_a_template_has_its_four_parts():
    template = template_of(SAMPLE.encode())
    assert (template["id"], template["ref"]) == ("1416785781", "Troublemaker")
    assert [parameter["steps"] for parameter in template["parameters"]] == [[], [0, 0.05, 0.1], [0, 1], []]
    assert [node["tag"] for node in template["view"] if isinstance(node, dict)] == ["style", "div"]
    assert re.fullmatch(r"data:image/png;base64,\S+", template["images"]["plate"])
    assert "gain.value > 0 && gain.value <= 1" in template["script"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "windows-1250"])
def test_it_reads_the_same_however_it_was_saved(encoding):
    saved = SAMPLE.replace("UTF-8", encoding).replace("\n", "\r\n").encode(encoding)
    assert template_of(saved) == template_of(SAMPLE.encode())


@pytest.mark.parametrize(
    ("right", "wrong", "reason"),
    [
        ("<PAGConfig ", '<!DOCTYPE a [<!ENTITY b "c">]><PAGConfig ', "may not have a DOCTYPE"),
        ("&nbsp;", "&mine;", "undefined entity"),
        ('Config version="1.0"', 'Config version="2.0"', "dp reads 1.0"),
        (' id="1416785781"', "", "needs id"),
        ('"Delay" type="switch"', '"Delay" type="knob"', "not float or switch"),
        ('"Delay" type', '"first" type', "repeats the ref"),
        ('"0.05"', '"0,05"', "from 0 to 1"),
        ('"0.05"', '"nan"', "from 0 to 1"),
        ("pag-jsx", "html", "pag-jsx"),
        ("</small>", "", "must be closed"),
        ("<PAGPluginId/>", "<PAGButton/>", "inside a <PAGParameter>"),
        ("<PAGPluginId/>", "<IFRAME/>", "not allowed"),
        ("<PAGPluginId/>", "<b>" * 64 + "</b>" * 64, "more than 64 deep"),
        pytest.param("<PAGPluginId/>", "<b/>" * 20000, "20000 elements", id="many"),
        ('Image ref="plate"', 'Image ref="other"', "not in <images>"),
        ('size="90"', 'size="big"', "number of pixels"),
        ("#FFB040", "url(x)", "not a colour"),
        ('<image ref="plate">', '<image ref="plate">é', "not Base64"),
    ],
)
def test_a_mistake_is_named_with_its_line(right, wrong, reason):
    line = SAMPLE[: SAMPLE.index(right)].count("\n") + 1
    with pytest.raises(InvalidError, match=f"^line {line}: .*{reason}"):
        parse(SAMPLE.replace(right, wrong, 1).encode())


def test_a_file_past_the_size_limit_is_refused():
    with pytest.raises(InvalidError, match="over 8 MB"):
        parse(SAMPLE.encode().ljust(8 * 2**20 + 1))


def test_a_damaged_file_gives_a_template_or_a_line():
    chance, outcomes = random.Random(1), set()
    pieces = re.findall(rb'<[^<>]*/>|"[^"]*"|\w+|.', SAMPLE.encode(), re.DOTALL)
    for _ in range(400):
        damaged = list(pieces)
        for _ in range(chance.randint(1, 3)):
            damaged[chance.randrange(len(pieces))] = chance.choice([b"", chance.randbytes(2), chance.choice(pieces)])
        try:
            template_of(b"".join(damaged))
            outcomes.add("read")
        except InvalidError as error:
            outcomes.add(re.sub(r" \d+.*", "", str(error), flags=re.DOTALL))
    assert outcomes == {"read", "line"}
