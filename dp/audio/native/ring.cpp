#include "ring.h"

#include <algorithm>
#include <cstring>

#include "api.h"

size_t dp_ring_bytes(uint32_t capacity) {
    return sizeof(dp_ring) + sizeof(float) * dp_ring::kChannels * capacity;
}

dp_ring* dp_ring_init(void* memory, uint32_t rate, uint32_t capacity, uint64_t first_frame) {
    std::memset(memory, 0, dp_ring_bytes(capacity));
    auto* ring = static_cast<dp_ring*>(memory);
    ring->written = ring->claimed = ring->read = first_frame;
    ring->rate = rate;
    ring->channels = dp_ring::kChannels;
    ring->capacity = capacity;
    ring->version = dp_ring::kVersion;
    ring->writer_active = 1;
    return ring;
}

void dp_ring_stamp(dp_ring* ring, double now, uint32_t spread) {
    ring->origin = now * ring->rate - static_cast<double>(ring->written);
    ring->spread = spread;
}

void dp::stamp(dp_ring* ring, const Timing& writer) {
    const double spread = std::round((writer.spread_s + writer.work_s) * ring->rate);
    dp_ring_stamp(ring, writer.steady(), static_cast<uint32_t>(std::clamp(spread, 1.0, 1e9)));
}

struct dp_cadence : dp::Cadence {
    using Cadence::Cadence;
};

dp_cadence* dp_cadence_new(uint32_t rate) { return new dp_cadence(rate); }
void dp_cadence_free(dp_cadence* cadence) { delete cadence; }

void dp_cadence_push(dp_cadence* cadence, dp_ring* ring, const float* interleaved, uint32_t frames,
                     double now) {
    dp_ring_push(ring, interleaved, frames);
    dp::stamp(ring, cadence->tick(now, frames));
}

void dp_ring_close(dp_ring* ring, uint32_t capacity) {
    ring->writer_active = 0;
    for (uint64_t i = 0; i < uint64_t{capacity} * 2; ++i) ring->samples()[i] = 0;
    dp_ring_skip(ring);
}

uint64_t dp_ring_unread(const dp_ring* ring) {
    const uint64_t read = ring->read;
    return ring->written - read;
}

void dp::push(dp_ring* ring, uint32_t capacity, const float* interleaved, uint32_t frames) {
    const uint64_t start = ring->written, mask = uint64_t{capacity} * 2 - 1;
    ring->claimed = start + frames;
    for (uint64_t i = 0; i < uint64_t{frames} * 2; ++i) {
        ring->samples()[(start * 2 + i) & mask].store(interleaved[i], std::memory_order_release);
    }
    ring->written = start + frames;
}

void dp_ring_push(dp_ring* ring, const float* interleaved, uint32_t frames) {
    dp::push(ring, ring->capacity, interleaved, frames);
}

void dp_ring_skip(dp_ring* ring) { ring->read = ring->written.load(); }

uint32_t dp_ring_pull(dp_ring* ring, float* interleaved, uint32_t frames, uint64_t* lost) {
    const uint64_t start = ring->read, mask = uint64_t{ring->capacity} * 2 - 1;
    const uint64_t count = std::min<uint64_t>(frames, ring->written - start);
    for (uint64_t i = 0; i < count * 2; ++i) {
        interleaved[i] = ring->samples()[(start * 2 + i) & mask].load(std::memory_order_acquire);
    }
    // Overwritten frames come out as silence, so that the reader keeps its timing.
    const uint64_t ahead = ring->claimed - start;
    const uint64_t overwritten = ahead > ring->capacity ? std::min(count, ahead - ring->capacity) : 0;
    std::fill_n(interleaved, overwritten * 2, 0.0f);
    *lost += overwritten;
    ring->read = start + count;
    return static_cast<uint32_t>(count);
}
