"""Learn's guess at what kind of control it was given, from that control's first messages."""

from itertools import pairwise
from typing import get_args

from attrs import evolve

from dp.io.controls.midi.message import MidiMessage
from dp.io.controls.midi.values import MOST_STEPS, steps_in
from dp.state.controls import FADER_MODES, FINE_OFFSET, Encoding, MidiBinding, MidiLearn, MidiMode

LATCHED_S = 0.7  # A button that stays on for longer than a tap is taken to latch.
LEAP = 32  # No fader moves this far between two messages, and an encoder that changes direction may.
REPEATS = 0.25  # With this share of repeated values, a control is an encoder. Even a worn fader repeats fewer.
SPUN_STEPS = 31  # The most that one message of a spun encoder is taken to hold.
PARAMETER_SELECTORS, DATA_ENTRY = range(98, 102), 6  # An NRPN names its parameter first, and then sends the value.
BUTTON_MESSAGES, FADER_MESSAGES = 4, 24
# Sign and magnitude is the rarest, so it is chosen only when the others do not fit.
ENCODINGS: tuple[Encoding, ...] = get_args(Encoding)


def can_learn(learning: MidiLearn, message: MidiMessage) -> bool:
    """Whether Learn can bind this message. For a fader it ignores notes, which a touch-sensitive one sends first."""
    if learning.mode in FADER_MODES:
        return message.kind == "cc" or (message.kind, learning.mode) == ("pitch_bend", "continuous")
    return message.kind == "cc" or (message.kind != "pitch_bend" and message.is_down)


def _clicks(values: list[int]) -> list[int]:
    """Leaves out the 0 or 64 that some encoders send between every two clicks."""
    for rests, clicks in ((values[::2], values[1::2]), (values[1::2], values[::2])):
        if set(rests) in ({0}, {64}):
            return clicks
    return values


def _fits(values: list[int], encoding: Encoding) -> bool:
    """Whether the values could be an encoder's steps. Large steps count only if there is also a single click."""
    sizes = [abs(steps_in(value, encoding)) for value in values]
    return all(0 < size <= (SPUN_STEPS if 1 in sizes else MOST_STEPS) for size in sizes)


def _encodings_fitting(values: list[int]) -> list[Encoding]:
    return [each for each in ENCODINGS if _fits(_clicks(values), each)]


class Guess:
    def __init__(self, learning: MidiLearn, first: MidiMessage, at: float) -> None:
        self._learning, self._heard = learning, [(at, first)]

    @property
    def _messages(self) -> list[MidiMessage]:
        return [message for _, message in self._heard]

    def hear(self, message: MidiMessage, at: float) -> bool:
        """Takes a message as evidence if it is from the same control. Returns whether it was."""
        if self._is_data_entry(message):
            self._heard = [(at, message)]
            return True
        if taken := message.control == self._heard[0][1].control or self._completes_pair(message):
            self._heard.append((at, message))
            self._heard = self._heard[:FADER_MESSAGES] + self._heard[FADER_MESSAGES:][-1:]
        return taken

    @property
    def is_settled(self) -> bool:
        if self._learning.mode not in FADER_MODES:
            return len(self._heard) >= BUTTON_MESSAGES
        if self.binding.mode == "relative":  # The encoding is certain only once the knob has turned both ways.
            return len(_encodings_fitting([message.value for message in self._messages])) < 2 and self._has_enough
        return self._has_enough

    @property
    def _has_enough(self) -> bool:
        return len(self._heard) >= FADER_MESSAGES

    @property
    def may_be_low_half(self) -> bool:
        """Whether these could be the low bits of a 14-bit fader, which race around their range as it creeps."""
        binding = self.binding
        return (binding.message, binding.mode, binding.number // FINE_OFFSET) == ("cc", "continuous", 1)

    @property
    def binding(self) -> MidiBinding:
        learning, first = self._learning, self._heard[0][1]
        plain = MidiBinding(
            first.kind, first.number, learning.action, learning.params, learning.mode, first.channel, first.device or ""
        )
        return self._fader(plain) if learning.mode in FADER_MODES else evolve(plain, mode=self._button_mode())

    def _is_data_entry(self, message: MidiMessage) -> bool:
        first = self._heard[0][1]
        selects = first.kind == "cc" and first.number in PARAMETER_SELECTORS and self._learning.mode in FADER_MODES
        return selects and message.control == first.control._replace(number=DATA_ENTRY)

    def _completes_pair(self, message: MidiMessage) -> bool:
        first = self._heard[0][1]
        other_half = first.control._replace(number=first.number ^ FINE_OFFSET)
        if (first.kind, self._learning.mode) != ("cc", "continuous") or message.control != other_half:
            return False
        # A 14-bit pair never sends two high halves in a row. If this control has, it is a 7-bit fader, and `message` is
        # from another control.
        numbers = [each.number for each in self._messages]
        return first.number < 2 * FINE_OFFSET and not any(max(two) < FINE_OFFSET for two in pairwise(numbers))

    def _fader(self, plain: MidiBinding) -> MidiBinding:
        if len({message.number for message in self._messages}) > 1:
            return evolve(plain, message="cc14", number=plain.number % FINE_OFFSET, soft_takeover=True)
        values = [message.value for message in self._messages]
        fitting = _encodings_fitting(values) if plain.message == "cc" else []
        # A fader sends a value only when it has changed, and by a little.
        moves = [abs(a - b) for a, b in pairwise(_clicks(values))]
        repeats = bool(moves) and moves.count(0) >= len(moves) * REPEATS
        unlike_a_fader = repeats or any(abs(a - b) > LEAP for a, b in pairwise(values))
        if plain.mode == "relative" or (fitting and unlike_a_fader and not self._learning.mode_is_given):
            return evolve(plain, mode="relative", encoding=(fitting or ENCODINGS)[0])
        return evolve(plain, soft_takeover=True)

    def _button_mode(self) -> MidiMode:
        mode, messages = self._learning.mode, self._messages
        plain = "note" if (mode, messages[0].kind) == ("toggle", "note") else mode
        if self._learning.mode_is_given or messages[0].kind == "program":
            return plain
        if len(messages) > 1 and messages[0].kind == "cc" and len(set(messages)) == 1 and messages[0].is_down:
            return "trigger"
        if any(message.value not in (0, max(each.value for each in messages)) for message in messages):
            return plain  # A fader, or a pad that senses velocity.
        times_on = [end - start for (start, a), (end, b) in pairwise(self._heard) if a.is_down and not b.is_down]
        latches = min(times_on) > LATCHED_S if times_on else not messages[0].is_down
        return "latching" if latches else plain
