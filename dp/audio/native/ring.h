// A ring of interleaved frames with one writer, which never waits, and any number of listeners.
//
// The layout is DirectPipe's shared memory, version 1, so that one type serves every purpose.
// dp's additions lie in what is padding to DirectPipe.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "dsp/cadence.h"

struct dp_ring {
    static constexpr uint32_t kChannels = 2, kVersion = 1;

    std::atomic<uint64_t> written;
    std::atomic<uint64_t> claimed;  // Where `written` will be once the write in progress ends.
    std::atomic<double> origin;     // When the writer's steady clock was at frame 0, in frames.
    std::atomic<uint32_t> spread;   // How far `written` may fall behind that clock. 0 if never stamped.
    uint8_t padding_a[36];
    std::atomic<uint64_t> read;
    std::atomic<uint32_t> rate, channels, capacity, version;
    std::atomic<uint8_t> writer_active, reader_active;
    uint8_t padding_b[102];

    // Samples are atomic because a slow reader may meet the writer.
    std::atomic<float>* samples() { return reinterpret_cast<std::atomic<float>*>(this + 1); }
    const std::atomic<float>* samples() const {
        return reinterpret_cast<const std::atomic<float>*>(this + 1);
    }
};

static_assert(offsetof(dp_ring, read) == 64 && offsetof(dp_ring, rate) == 72);
static_assert(offsetof(dp_ring, writer_active) == 88 && sizeof(dp_ring) == 192);
static_assert(std::atomic<double>::is_always_lock_free && sizeof(std::atomic<float>) == sizeof(float));

namespace dp {

// Seconds on a monotonic clock that every process shares. Reading it is not a system call.
inline double seconds_now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// dp_ring_push, for a writer that knows the capacity itself.
void push(dp_ring* ring, uint32_t capacity, const float* interleaved, uint32_t frames);

// dp_ring_stamp, from what the writer has learnt of its own callbacks.
void stamp(dp_ring* ring, const Timing& writer);

// A listener's view of a ring that another process may corrupt. The format is checked once and copied.
struct RingView {
    const dp_ring* ring;
    uint32_t rate, channels, capacity;

    static std::optional<RingView> of(const void* memory, size_t bytes) {
        if (bytes < sizeof(dp_ring)) return {};
        const auto* ring = static_cast<const dp_ring*>(memory);
        const RingView view{ring, ring->rate, ring->channels, ring->capacity};
        const bool sound = view.rate >= 8000 && view.rate <= 384000 &&
                           (view.channels == 1 || view.channels == 2) && view.capacity >= 1024 &&
                           (view.capacity & (view.capacity - 1)) == 0 &&
                           uint64_t{view.capacity} * view.channels * sizeof(float) <= bytes - sizeof(dp_ring);
        if (!sound || !view.is_current()) return {};
        return view;
    }

    // False once the writer has left or changed the format. A listener then attaches again.
    bool is_current() const {
        return ring->writer_active && ring->version == dp_ring::kVersion && ring->rate == rate &&
               ring->channels == channels && ring->capacity == capacity;
    }

    float sample(uint64_t frame, uint32_t side) const {
        const uint64_t index = (frame & (capacity - 1)) * channels + side % channels;
        const float value = ring->samples()[index].load(std::memory_order_relaxed);
        return std::isfinite(value) ? std::clamp(value, -4.0f, 4.0f) : 0;
    }
};

}  // namespace dp
