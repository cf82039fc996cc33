// A ring of interleaved stereo frames with one writer, which never waits.
//
// The layout is DirectPipe's shared memory, version 1, so that one type serves every purpose.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

struct dp_ring {
    static constexpr uint32_t kChannels = 2, kVersion = 1;

    std::atomic<uint64_t> written;
    std::atomic<uint64_t> claimed;  // Where `written` will be once the write in progress ends.
    uint8_t padding_a[48];
    std::atomic<uint64_t> read;
    uint32_t rate, channels, capacity, version;
    std::atomic<uint8_t> writer_active, reader_active;
    uint8_t padding_b[102];

    // Samples are atomic because a slow reader may meet the writer. It finds out from `claimed`.
    std::atomic<float>* samples() { return reinterpret_cast<std::atomic<float>*>(this + 1); }
    const std::atomic<float>* samples() const {
        return reinterpret_cast<const std::atomic<float>*>(this + 1);
    }
};

static_assert(offsetof(dp_ring, read) == 64 && offsetof(dp_ring, rate) == 72);
static_assert(offsetof(dp_ring, writer_active) == 88 && sizeof(dp_ring) == 192);
static_assert(std::atomic<uint64_t>::is_always_lock_free && sizeof(std::atomic<float>) == sizeof(float));
