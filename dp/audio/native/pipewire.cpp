// Runs a core in PipeWire's cycle, and moves audio between a filter's ports and buses.
#include "pipewire.h"

#include <algorithm>

#include "node.h"

struct dp_filter_port {
    void* handle = nullptr;
    bool output = false;
    float* samples = nullptr;  // This cycle's buffer. Null while the port is not linked.
};

struct dp_filter {
    void* (*get_dsp_buffer)(void*, uint32_t) = nullptr;
    // Ports are only ever added, so the audio thread needs no lock to walk them.
    std::array<dp_filter_port, 512> ports;
    std::atomic<uint32_t> port_count{0};
    std::atomic<dp_core*> core{nullptr};
    std::atomic<uint32_t> core_rate{0}, graph_rate{0};
    std::atomic<uint64_t> cycles{0};

    // The previous cycle's clock.
    uint32_t driver = 0;
    uint64_t position = 0, duration = 0;
};

namespace dp {
namespace {

// The start of spa_io_position, which is part of PipeWire's stable ABI.
struct GraphClock {
    uint32_t flags, driver;
    char name[64];
    uint64_t nsec;
    uint32_t rate_numerator, rate;
    uint64_t position, duration;
};

constexpr unsigned long kMissedCycle = 0x4;  // PortAudio's paOutputUnderflow, which the core counts.

// PipeWire skips a node that is late, so a dropout shows as a gap in the driver's position.
bool missed_a_cycle(dp_filter& filter, const GraphClock& clock) {
    const bool comparable =
        clock.driver == filter.driver && clock.duration == filter.duration && clock.rate == filter.graph_rate;
    const bool missed = comparable && clock.position >= filter.position + 2 * clock.duration;
    filter.driver = clock.driver;
    filter.position = clock.position;
    filter.duration = clock.duration;
    return missed;
}

struct FilterIn : dp_node {
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_filter_in_args>(op);
        const float* sides[] = {args.left->samples, args.right->samples};
        for (int side = 0; side < 2; ++side) {
            if (sides[side]) {
                std::copy_n(sides[side] + slice.offset, slice.frames, op.bus->channel[side]);
            } else {
                std::fill_n(op.bus->channel[side], slice.frames, 0.0f);
            }
        }
    }
};

struct FilterOut : dp_node {
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_filter_out_args>(op);
        float* sides[] = {args.left->samples, args.right->samples};
        for (int side = 0; side < 2; ++side) {
            for (uint32_t i = 0; sides[side] && i < slice.frames; ++i) {
                sides[side][slice.offset + i] += op.bus->channel[side][i];
            }
        }
    }
};

}  // namespace
}  // namespace dp

dp_filter* dp_filter_new(void* (*get_dsp_buffer)(void*, uint32_t)) {
    auto* filter = new dp_filter;
    filter->get_dsp_buffer = get_dsp_buffer;
    return filter;
}

void dp_filter_free(dp_filter* filter) { delete filter; }

dp_filter_port* dp_filter_add_port(dp_filter* filter, void* handle, bool output) {
    const uint32_t index = filter->port_count;
    if (index == filter->ports.size()) return nullptr;
    filter->ports[index] = {handle, output, nullptr};
    filter->port_count = index + 1;
    return &filter->ports[index];
}

void dp_filter_attach(dp_filter* filter, dp_core* core, uint32_t rate) {
    filter->core_rate = rate;
    filter->core = core;
}

uint32_t dp_filter_rate(const dp_filter* filter) { return filter->graph_rate; }
uint64_t dp_filter_cycles(const dp_filter* filter) { return filter->cycles; }

void dp_filter_process(void* user_data, const void* position) {
    if (!position) return;
    auto& filter = *static_cast<dp_filter*>(user_data);
    const auto& clock = *static_cast<const dp::GraphClock*>(position);
    const auto frames = static_cast<uint32_t>(clock.duration);
    const bool missed = dp::missed_a_cycle(filter, clock);
    filter.graph_rate = clock.rate;
    ++filter.cycles;

    for (uint32_t i = 0, count = filter.port_count; i < count; ++i) {
        dp_filter_port& port = filter.ports[i];
        port.samples = static_cast<float*>(filter.get_dsp_buffer(port.handle, frames));
        if (port.output && port.samples) std::fill_n(port.samples, frames, 0.0f);
    }
    // At another rate the outputs stay silent, until Python has built a core for it.
    dp_core* core = filter.core;
    if (core && frames && clock.rate == filter.core_rate) {
        dp_core_callback(nullptr, nullptr, frames, nullptr, missed ? dp::kMissedCycle : 0, core);
    }
}

dp_node* dp_filter_in_new(uint32_t /*rate*/) { return new dp::FilterIn; }
dp_node* dp_filter_out_new(uint32_t /*rate*/) { return new dp::FilterOut; }

void dp_discard_process(void* user_data) {
    const auto& discard = *static_cast<const dp_discard*>(user_data);
    while (void* buffer = discard.dequeue_buffer(discard.stream))
        discard.queue_buffer(discard.stream, buffer);
}
