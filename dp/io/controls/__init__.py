"""Physical controls: the keyboard, MIDI, and controls that act while they are held."""
