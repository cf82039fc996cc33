import pytest

from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.imports import parse_import
from dp.state.codec import InvalidError
from dp.state.reducer import reduce
from tests.support.filters import assert_response, cookbook
from tests.support.rack import with_effects

PEAK = "Filter 1: ON PK Fc 1250 Hz Gain -4.5 dB Q 1.41"
THE_PEAK = cookbook("peak", 1250, -4.5, 1.41)


def imported(text):
    remarks, state = [], with_effects()
    plan = plan_import(parse_import(text.encode() if isinstance(text, str) else text, remarks), state, 0)
    return reduce(state, plan.action), remarks + plan.remarks


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("PK Fc 9000 Hz Gain 6 dB BW Oct 1.5", cookbook("peak", 9000, 6, octaves=1.5)),
        ("Modal Fc 100 Hz Gain -8 dB Q 5.41 T60 target 100 ms", cookbook("peak", 100, -8, 5.41)),
        ("LSC Fc 105 Hz Gain 5.5 dB Q 0.70", cookbook("low_shelf", 105, 5.5, 0.7)),
        ("HSC 10.8 dB Fc 3000 Hz Gain -7 dB", cookbook("high_shelf", 3000, -7, slope=0.9)),
        ("LS Fc 300 Hz Gain 5 dB", cookbook("low_shelf", 300, 5, slope=0.9)),
        ("LS 6dB Fc 50 Hz Gain 8 dB", cookbook("low_shelf", 50 * 10**0.2, 8, slope=0.5)),
        ("HS 12dB Fc 2000 Hz Gain -8 dB", cookbook("high_shelf", 2000 / 10**0.1, -8, slope=1)),
        ("HS Fc 2000 Hz Gain 8 dB Q 0.7071", cookbook("high_shelf", 2000 / 10**0.1, 8, slope=1)),
        ("HS Q Fc 2000 Hz Gain 8 dB Q 1.2", cookbook("high_shelf", 2000, 8, 1.2)),
        ("HP Fc 80 Hz", cookbook("high_pass", 80, q=0.7071)),
        ("LPQ Fc 8000 Hz Q 2", cookbook("low_pass", 8000, q=2)),
        ("HP Q Fc 80 Hz Q 0.5", cookbook("high_pass", 80, q=0.5)),
        ("HP1 Fc 370.0 Hz", cookbook("high_pass_6", 370)),
        ("BP Fc 1000 Hz Q 0.1", cookbook("band_pass", 1000, q=0.1)),
        ("NO Fc 800 Hz", cookbook("notch", 800, q=30)),
        ("Notch Q Fc 800 Hz Q 2", cookbook("notch", 800, q=2)),
    ],
)
def test_each_type_has_the_response_that_its_line_describes(line, wanted):
    state, remarks = imported(f"Preamp: -2 dB\nFilter: ON {line}\nFilter: OFF HP Fc 900 Hz\nPreamp: -1.5 dB")
    assert_response(state, [wanted], -3.5)
    assert not remarks


@pytest.mark.parametrize(
    "text",
    [
        f"# For my mic\r\n\r\n{PEAK}  # boxy\r\n".encode("utf-16"),
        f"# Für mich\r{PEAK.lower()}\r".encode("cp1252"),
        "\ufeffFilter1:ON PK Fc 1,250 Hz Gain -4,5 dB Q 1,41",
        "Filter: ON PK Fc 1.250,0 Hz Gain \u22124.5dB Q 1.41",
        "Filter: ON PK Fc 1\xa0250 Hz Gain -4.5 dB Q 1.410",
        "Filter:\tON\tPK\tQ 1.41 Gain -4.5 Fc 1.25 kHz",
        f"Filter Settings file\n\nRoom EQ V5.20\nDated: 1 May\n\nNotes:a\nb\n"
        f"Equaliser: Generic\nDesk\n{PEAK}\nFilter 2: ON None",
        "Generic\nNumber\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\tBandwidth(Hz)\n"
        "1\tTrue\tAuto\tPK\t1250\t-4.50\t1.410\t886\n2\tFalse\tManual\tLS_Q\t90\t3\t0.7\n3\tTrue\tAuto\tNone",
        f"Device: all\nChannel: L R\n{PEAK}",
    ],
)
def test_however_it_was_saved_or_typed(text):
    state, remarks = imported(text)
    assert_response(state, [THE_PEAK])
    assert not remarks


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("Filter: ON AP Fc 900 Hz Q 1", "no filter of that type"),
        ("Filter: ON PK Fc 900 Hz Gain 3 dB", "no Q"),
        ("Filter: ON PK Fc 900 Hz Gain 3 dB Q 1.4.1", "not a number"),
        ("Filter: ON PK Fc 900 Hz Gain `x` dB Q 1", "cannot read"),
        ("Filter: ON PK Fc 900 Hz Gain 1e999 dB Q 1", "gain runs from -36 to 36"),
        ("Filter: ON LSC 90 dB Fc 900 Hz Gain 30 dB", "that steep"),
        ("Filter: ON HP 24 dB Fc 90 Hz", "only a shelf"),
        ("Filtre: ON HP Fc 90 Hz", "only Preamp and Filter"),
        ("Include: other.txt", "opens no other file"),
        ("Channel: R\nPreamp: -3 dB", "not for the left channel"),
        ("Device: A\nDevice: B\nPreamp: -3 dB", "second device"),
        ("If: sampleRate == 44100\nPreamp: -3 dB", "depends on an If"),
    ],
)
def test_a_line_that_cannot_be_honoured_is_named_and_the_rest_applies(lines, reason):
    state, (remark,) = imported(f"{PEAK}\n{lines}")
    assert_response(state, [THE_PEAK])
    assert remark.startswith(f"Line {len(lines.splitlines()) + 1} ({lines.splitlines()[-1]})")
    assert reason in remark


def test_bands_past_32_are_named():
    state, remarks = imported("Filter: ON PK Fc 1000 Hz Gain 0.25 dB Q 2\n" * 60)
    assert_response(state, [cookbook("peak", 1000, 0.25, 2)] * 32)
    assert (remarks[0][:8], remarks[-1]) == ("Line 33 ", "8 more lines are left out.")


def test_a_file_with_nothing_to_use_is_refused_with_the_reason():
    with pytest.raises(InvalidError, match="Import the ParametricEQ"):
        imported("GraphicEQ: 20 -0.3; 21 -0.4")
