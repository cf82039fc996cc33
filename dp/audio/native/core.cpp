// Runs the current program for each callback, and swaps programs between callbacks.
#include <algorithm>
#include <chrono>
#include <thread>

#include "dropout_counter.h"
#include "node.h"
#include "platform.h"
#include "ring.h"

using Clock = std::chrono::steady_clock;

struct dp_core {
    explicit dp_core(uint32_t rate) : rate(rate), cadence(rate) {}

    uint32_t rate, inputs = 0, outputs = 0;
    const dp_program* playing = nullptr;
    std::atomic<const dp_program*> pending{nullptr};

    std::atomic<uint64_t> frames{0}, busy_ns{0}, serial{0};
    std::atomic<uint32_t> block{0};
    std::atomic<bool> realtime{false};

    dp::Cadence cadence;
    dp::DropoutCounter dropouts;
    std::atomic<bool> interrupted{false};  // Atomic because workers run nodes too.

    std::thread clock;
    std::atomic<bool> clock_running{false};
};

namespace {

constexpr unsigned long kXrunFlags = 0xF;  // PortAudio's under- and overflow bits, in and out.

std::chrono::nanoseconds duration_of(uint64_t frames, uint32_t rate) {
    return std::chrono::seconds(frames / rate) + std::chrono::nanoseconds(frames % rate * 1000000000 / rate);
}

void keep_time(dp_core* core, uint32_t block) {
    constexpr auto kGiveUpCatchingUp = std::chrono::milliseconds(250);
    auto origin = Clock::now();
    for (uint64_t frames = 0; core->clock_running; frames += block) {
        const auto due = origin + duration_of(frames, core->rate);
        std::this_thread::sleep_until(due);
        const auto late = Clock::now() - due;
        const bool stalled = late > kGiveUpCatchingUp;
        if (stalled) origin += late;
        dp_core_callback(nullptr, nullptr, block, nullptr, stalled ? kXrunFlags : 0, core);
    }
}

}  // namespace

dp_core* dp_core_new(uint32_t rate, uint32_t inputs, uint32_t outputs, uint64_t first_frame) {
    auto* core = new dp_core(rate);
    core->inputs = inputs;
    core->outputs = outputs;
    core->frames = first_frame;
    return core;
}

void dp_core_free(dp_core* core) {
    dp_core_stop_clock(core);
    delete core;
}

dp_statistics dp_core_statistics(const dp_core* core) {
    return {core->frames, core->busy_ns, core->dropouts.count(), core->serial, core->block, core->realtime};
}

const dp_program* dp_core_submit(dp_core* core, const dp_program* program) {
    return core->pending.exchange(program);
}

void dp_core_start_clock(dp_core* core, uint32_t block) {
    if (!core->clock_running.exchange(true)) core->clock = std::thread(keep_time, core, block);
}

void dp_core_stop_clock(dp_core* core) {
    if (core->clock_running.exchange(false)) core->clock.join();
}

void dp_core_process(dp_core* core, const float* input, float* output, uint32_t frames, double now) {
    const dp::FlushDenormals flush;
    if (const dp_program* next = core->pending.exchange(nullptr)) {
        core->playing = next;
        core->serial = next->serial;
    }
    const uint32_t inputs = input ? core->inputs : 0, outputs = output ? core->outputs : 0;
    const dp::Timing timing = core->cadence.tick(now, frames);
    std::fill_n(output, frames * outputs, 0.0f);
    for (uint32_t done = 0; core->playing && done < frames; done += DP_BUS_FRAMES) {
        const auto count = std::min<uint32_t>(DP_BUS_FRAMES, frames - done);
        dp::run(*core->playing, {count, input + done * inputs, output + done * outputs, inputs, outputs, done,
                                 frames, timing, &core->interrupted});
    }
    if (core->interrupted.exchange(false)) core->dropouts.interrupted(now);
    core->frames += frames;
}

void dp_core_process_live(dp_core* core, const float* input, float* output, uint32_t frames, double now,
                          bool flagged) {
    core->dropouts.flagged(now, flagged);
    dp_core_process(core, input, output, frames, now);
    core->dropouts.timed(now, core->cadence.slip_s(), static_cast<double>(frames) / core->rate);
}

int dp_core_callback(const void* input, void* output, unsigned long frames, const void* /*time*/,
                     unsigned long flags, void* user_data) {
    auto* core = static_cast<dp_core*>(user_data);
    const bool first = core->block.exchange(static_cast<uint32_t>(frames)) == 0;
    if (first) core->realtime = dp::claim_realtime_priority();

    const double started = dp::seconds_now();
    dp_core_process_live(core, static_cast<const float*>(input), static_cast<float*>(output),
                         static_cast<uint32_t>(frames), started, (flags & kXrunFlags) && !first);
    const double busy_s = dp::seconds_now() - started;
    core->busy_ns += static_cast<uint64_t>(busy_s * 1e9);
    core->cadence.worked(busy_s);
    return 0;
}

double dp_seconds_now() { return dp::seconds_now(); }

void dp_node_free(dp_node* node) { delete node; }
uint32_t dp_node_latency(const dp_node* node) { return node->latency(); }
float dp_node_gauge(dp_node* node, uint32_t index) { return node->gauge(index); }
