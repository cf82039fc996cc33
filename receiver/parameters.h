// What the host and the editor can set and see. Saved projects rely on this order.
#pragma once

#include <cstdint>

namespace dp {

enum ParameterId : uint32_t { kMute, kBuffer, kStatus, kRate, kChannels, kDelay, kDropouts, kParameterCount };

enum class Status : uint8_t { kWaiting, kConnected, kUnreadable, kForeign };
constexpr const char* kStatusNames[] = {"Waiting for dp", "Connected", "Unreadable feed", "Not your feed"};

constexpr const char* kBufferNames[] = {"256", "512", "1024", "2048", "4096"};
constexpr uint32_t kBufferCount = 5, kDefaultBuffer = 1;

constexpr uint32_t buffer_frames(uint32_t preset) { return 256U << preset; }

// The nearest of `count` choices, whatever a host sends.
constexpr uint32_t choice(float value, uint32_t count) {
    uint32_t index = 0;
    while (index + 1 < count && value >= static_cast<float>(index) + 0.5f) ++index;
    return index;
}

}  // namespace dp
