import pytest

from dp.audio.devices.portaudio import capabilities


@pytest.mark.parametrize(
    ("line", "rates"), [("48000, 44100, 384000", (44100, 48000)), ("32000 - 88200 (continuous)", (44100, 48000, 88200))]
)
def test_a_usb_devices_rates_are_read_without_opening_it(tmp_path, monkeypatch, line, rates):
    monkeypatch.setattr(capabilities, "ALSA_CARDS", tmp_path)
    (tmp_path / "card2").mkdir()
    (tmp_path / "card2" / "stream0").write_text(f"Capture:\n  Interface 1\n    Channels: 2\n    Rates: {line}\n")
    assert capabilities.alsa_rates("Yeti: USB Audio (hw:2,0)") == rates
    assert capabilities.alsa_rates("HDA Intel: Analog (hw:0,0)") == capabilities.alsa_rates("default") == ()
