// A VST2 plugin that scales its input, with a delay, and misbehaves when told to.
//
// Parameters: Gain; Delay, of 0 to 1000 frames, reported as latency; and Trouble, in fifths: none,
// crash, hang, NaN, late. Built with -DON_LOAD=abort() or -DON_LOAD=pause() it never gets that far.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef ON_LOAD
#define ON_LOAD
#endif

struct effect {
    int32_t magic;
    intptr_t (*dispatch)(void*, int32_t, int32_t, intptr_t, void*, float);
    void* unused;
    void (*set)(void*, int32_t, float);
    float (*get)(void*, int32_t);
    int32_t programs, parameters, inputs, outputs, flags;
    void* reserved[2];
    int32_t latency, more[3];
    void* own[2];
    int32_t id, version;
    void (*process)(void*, float**, float**, int32_t);
};

static struct effect plugin;
static float values[3] = {0.5f, 0, 0}, history[2][1024];
static unsigned position;

static intptr_t dispatch(void* self, int32_t request, int32_t index, intptr_t value, void* text,
                         float number) {
    const char* names[] = {"Gain", "Delay", "Trouble"};
    if (request == 7) sprintf(text, "%.0f", 100 * values[index]);
    if (request == 6) strcpy(text, "%");
    if (request == 8) strcpy(text, names[index]);
    if (request == 45) strcpy(text, "Troublemaker");
    return 0;
}

static void set(void* self, int32_t index, float value) {
    values[index] = value;
    plugin.latency = (int32_t)(1000 * values[1] + 0.5f);
}

static float get(void* self, int32_t index) { return values[index]; }

static void process(void* self, float** in, float** out, int32_t frames) {
    const int trouble = in[0][0] != 0 ? (int)(5 * values[2]) : 0;
    if (trouble == 1) abort();
    if (trouble == 2) pause();
    if (trouble == 4) usleep(15000);
    for (int i = 0; i < frames; ++i, ++position) {
        for (int side = 0; side < 2; ++side) {
            history[side][position % 1024] = in[side][i];
            out[side][i] = trouble == 3 ? NAN : values[0] * history[side][(position - plugin.latency) % 1024];
        }
    }
}

struct effect* VSTPluginMain(void* host) {
    ON_LOAD;
    plugin =
        (struct effect){0x56737450, dispatch, 0, set, get, 1, 3, 2, 2, .id = 0x54726F75, .process = process};
    return &plugin;
}
