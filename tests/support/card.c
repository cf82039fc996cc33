// card NAME FD   a JACK sound card, run by card.py through the memory file FD. It leaves when its input ends.
#include <jack/jack.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_CHANNELS = 16 };

static struct {
    _Atomic uint64_t channels, capacity, signal_frames, frames, sounding[MOST_CHANNELS / 2];
    float samples[];  // The signal, then a ring of what was heard. Each has room for `capacity` frames.
} * shared;

static jack_port_t *captures[MOST_CHANNELS], *playbacks[MOST_CHANNELS];

static int process(jack_nframes_t frames, void* unused) {
    const uint64_t channels = shared->channels, capacity = shared->capacity;
    const uint64_t length = shared->signal_frames, first = shared->frames;
    float *signal = shared->samples, *ring = signal + capacity * channels;
    int sounds[MOST_CHANNELS / 2] = {0};
    for (uint64_t channel = 0; channel < channels; ++channel) {
        const float* heard = jack_port_get_buffer(playbacks[channel], frames);
        float* played = jack_port_get_buffer(captures[channel], frames);
        for (uint64_t i = 0; i < frames; ++i) {
            ring[(first + i) % capacity * channels + channel] = heard[i];
            sounds[channel / 2] |= heard[i] != 0;
            played[i] = signal[(first + i) % length * channels + channel];
        }
    }
    for (int pair = 0; pair < MOST_CHANNELS / 2; ++pair) shared->sounding[pair] += sounds[pair];
    shared->frames = first + frames;
    return 0;
}

static void add_ports(jack_client_t* client, jack_port_t** ports, const char* stem, unsigned long direction) {
    for (int channel = 0; channel < (int)shared->channels; ++channel) {
        char name[32];
        snprintf(name, sizeof(name), "%s_%d", stem, channel + 1);
        ports[channel] = jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, direction, 0);
    }
}

int main(int argc, char** argv) {
    const int file = atoi(argv[2]);
    shared = mmap(NULL, lseek(file, 0, SEEK_END), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (shared == MAP_FAILED || shared->channels > MOST_CHANNELS) return 1;
    jack_client_t* client = jack_client_open(argv[1], JackNoStartServer | JackUseExactName, NULL);
    if (!client) return 1;
    add_ports(client, captures, "capture", JackPortIsOutput);
    add_ports(client, playbacks, "playback", JackPortIsInput);
    jack_set_process_callback(client, process, NULL);
    if (jack_activate(client)) return 1;
    printf("%u\n", jack_get_sample_rate(client));
    fflush(stdout);
    getchar();
    return jack_client_close(client);
}
