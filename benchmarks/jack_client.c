// jack_client NAME        a sound card that plays noise, and prints JACK's xrun count for each line of input
// jack_client NAME CARD   the least that a rack could do: copies that card's capture to its playback
#include <jack/jack.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

static jack_port_t *in[2], *out[2];
static atomic_int xruns;

static int play_noise(jack_nframes_t frames, void* unused) {
    static unsigned seed = 1;
    float *left = jack_port_get_buffer(out[0], frames), *right = jack_port_get_buffer(out[1], frames);
    for (jack_nframes_t i = 0; i < frames; ++i) {
        seed = seed * 1664525 + 1013904223;
        left[i] = right[i] = (float)(int)seed * 5e-11f;
    }
    return 0;
}

static int copy(jack_nframes_t frames, void* unused) {
    for (int side = 0; side < 2; ++side) {
        memcpy(jack_port_get_buffer(out[side], frames), jack_port_get_buffer(in[side], frames),
               frames * sizeof(float));
    }
    return 0;
}

static int count(void* unused) {
    ++xruns;
    return 0;
}

int main(int argc, char** argv) {
    const char *captures[] = {"capture_1", "capture_2"}, *playbacks[] = {"playback_1", "playback_2"};
    const char* card = argc > 2 ? argv[2] : NULL;
    jack_client_t* client = jack_client_open(argv[1], JackNoStartServer, NULL);
    if (!client) return 1;
    for (int side = 0; side < 2; ++side) {
        out[side] = jack_port_register(client, captures[side], JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
        in[side] = jack_port_register(client, playbacks[side], JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    }
    jack_set_process_callback(client, card ? copy : play_noise, NULL);
    jack_set_xrun_callback(client, count, NULL);
    if (jack_activate(client)) return 1;
    for (int side = 0; card && side < 2; ++side) {
        char port[256];
        snprintf(port, sizeof(port), "%s:%s", card, captures[side]);
        if (jack_connect(client, port, jack_port_name(in[side]))) return 1;
        snprintf(port, sizeof(port), "%s:%s", card, playbacks[side]);
        if (jack_connect(client, jack_port_name(out[side]), port)) return 1;
    }
    while (getchar() != EOF) {
        printf("%d\n", xruns);
        fflush(stdout);
    }
    return jack_client_close(client);
}
