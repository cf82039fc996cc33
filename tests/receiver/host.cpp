// A small VST2 and CLAP host that is paced through its pipes, and counts allocations and locks.
//
// For each frame count read from stdin, it writes those frames, interleaved, and then the plugin's latency
// and the offences so far. Like OBS, it cuts the frames into calls of 512 or fewer.
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <string_view>

#include "clap/entry.h"
#include "clap/ext/latency.h"
#include "clap/plugin-factory.h"

#define __cdecl  // The header assumes Windows.
#include "xaymar-vst2/vst.h"

static thread_local bool watching;
static int offences;

extern "C" {
void* __libc_malloc(size_t);
void __libc_free(void*);

void* malloc(size_t size) noexcept {
    if (watching) ++offences;
    return __libc_malloc(size);
}

void free(void* memory) noexcept {
    if (watching) ++offences;
    __libc_free(memory);
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    static int (*real)(pthread_mutex_t*);
    if (!real) real = reinterpret_cast<decltype(real)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    if (watching) ++offences;
    return real(mutex);
}
}

constexpr uint32_t kRate = 48000, kBlock = 512, kMostFrames = 4096;

struct Loaded {
    std::function<void(float**, uint32_t)> process;  // In place.
    std::function<uint32_t()> latency;
    std::function<void()> close;
};

static Loaded load_vst2(void* library) {
    void* entry = dlsym(library, "VSTPluginMain");
    if (!entry) entry = dlsym(library, "main");  // The older name, which OBS also tries.
    const auto enter = reinterpret_cast<vst_effect* (*)(vst_host_callback)>(entry);
    vst_effect* effect =
        enter([](vst_effect*, VST_HOST_OPCODE code, int32_t, int64_t, void*, int32_t) -> intptr_t {
            return code == VST_HOST_OPCODE_01 ? 2400 : code == VST_HOST_OPCODE_10 ? kRate : 0;
        });
    if (effect->num_inputs != 2 || effect->num_outputs != 2) std::abort();
    effect->control(effect, VST_EFFECT_OPCODE_CREATE, 0, 0, nullptr, 0);
    effect->control(effect, VST_EFFECT_OPCODE_SUSPEND, 0, 1, nullptr, 0);
    return {[=](float** audio, uint32_t frames) { effect->process_float(effect, audio, audio, frames); },
            [=] { return effect->delay; },
            [=] { effect->control(effect, VST_EFFECT_OPCODE_DESTROY, 0, 0, nullptr, 0); }};
}

static Loaded load_clap(void* library, const char* path) {
    static const clap_host_latency_t latency{[](const clap_host_t*) {}};
    static clap_host_t host{CLAP_VERSION, nullptr, "test", "", "", "1"};
    host.get_extension = [](const clap_host_t*, const char* id) -> const void* {
        return std::string_view(id) == CLAP_EXT_LATENCY ? &latency : nullptr;
    };
    host.request_restart = host.request_process = host.request_callback = [](const clap_host_t*) {};
    const auto* entry = static_cast<const clap_plugin_entry_t*>(dlsym(library, "clap_entry"));
    entry->init(path);
    const auto* factory =
        static_cast<const clap_plugin_factory_t*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
    const clap_plugin_t* plugin = factory->create_plugin(factory, &host, "dp.receiver");
    if (!plugin->init(plugin) || !plugin->activate(plugin, kRate, 1, kBlock)) std::abort();
    const auto* delay =
        static_cast<const clap_plugin_latency_t*>(plugin->get_extension(plugin, CLAP_EXT_LATENCY));
    return {[=](float** audio, uint32_t frames) {
                clap_audio_buffer_t buffer{audio, nullptr, 2, 0, 0};
                const clap_process_t job{-1, frames, nullptr, &buffer, &buffer, 1, 1, nullptr, nullptr};
                plugin->process(plugin, &job);
            },
            [=] { return delay->get(plugin); },
            [=] {
                plugin->deactivate(plugin);
                plugin->destroy(plugin);
            }};
}

int main(int, char** words) {
    void* library = dlopen(words[1], RTLD_LAZY);
    if (!library) return 1;
    const Loaded plugin = dlsym(library, "clap_entry") ? load_clap(library, words[1]) : load_vst2(library);
    static float sides[2][kMostFrames], reply[2 * kMostFrames + 2];
    for (uint32_t frames = 0; read(0, &frames, sizeof(frames)) == sizeof(frames);) {
        for (float* side : sides) std::fill_n(side, frames, 0.9f);  // The host's own audio.
        watching = true;
        for (uint32_t done = 0; done < frames; done += kBlock) {
            float* audio[] = {sides[0] + done, sides[1] + done};
            plugin.process(audio, std::min(kBlock, frames - done));
        }
        watching = false;
        for (uint32_t i = 0; i < 2 * frames; ++i) reply[i] = sides[i % 2][i / 2];
        reply[2 * frames] = static_cast<float>(plugin.latency());
        reply[2 * frames + 1] = static_cast<float>(offences);
        if (write(1, reply, (2 * frames + 2) * sizeof(float)) < 0) return 1;
    }
    plugin.close();
}
