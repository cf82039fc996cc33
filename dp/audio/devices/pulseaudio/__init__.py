"""PulseAudio, for desktops that do not run PipeWire."""
