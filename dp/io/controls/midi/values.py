"""How knobs and faders write their movements: 7 bits, 14 bits in one or two messages, or relative steps."""

from dp.io.controls.midi.message import TOP, TOP_14_BITS, MidiMessage
from dp.state.controls import FINE_OFFSET, Encoding, MidiBinding

MOST_STEPS = 15  # Encoders send more than one step when spun. The cap keeps a wrong encoding from making a jump.


def steps_in(value: int, encoding: Encoding) -> int:
    """The steps in an encoder's value, with clockwise positive. 0 and 64 are no step in any encoding."""
    if value in (0, 64):
        return 0
    if encoding == "binary_offset":
        return value - 64
    if value < 64:
        return value
    return value - 128 if encoding == "twos_complement" else 64 - value


def top_of(binding: MidiBinding) -> int:
    return TOP_14_BITS if binding.message in ("cc14", "pitch_bend") else TOP


def control_of(binding: MidiBinding, channel: int, device: str | None) -> MidiMessage:
    """The key under which a control's whole value is remembered. A 14-bit pair's differs from both its halves'."""
    if binding.message == "cc14":
        return MidiMessage("cc", channel, TOP + 1 + binding.number, 0, device)
    return MidiMessage(binding.message, channel, 0 if binding.message == "pitch_bend" else binding.number, 0, device)


def joined(message: MidiMessage, previous: int | None) -> int | None:
    """A 14-bit pair's value after one of its halves. None until the high half has been seen."""
    if message.number >= FINE_OFFSET:
        return None if previous is None else previous & ~TOP | message.value
    # The low half is yet to come. Assume the value nearest to `previous`, so that a slow move never runs backwards.
    lowest = message.value << 7
    return min(lowest + TOP, max(lowest, previous or 0))


def messages_for(binding: MidiBinding, control: MidiMessage, value: int) -> list[MidiMessage]:
    if binding.message != "cc14":
        return [control._replace(value=value)]
    return [
        control._replace(number=binding.number, value=value >> 7),
        control._replace(number=binding.number + FINE_OFFSET, value=value & TOP),
    ]
