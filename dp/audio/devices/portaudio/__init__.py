"""PortAudio, through sounddevice: WASAPI, ASIO, Core Audio, JACK and ALSA."""
