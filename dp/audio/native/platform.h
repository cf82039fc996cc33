// What the audio thread needs from the processor and the operating system.
#pragma once

#include <cstdint>

namespace dp {

// While this object lives, its thread treats denormal numbers as zero. They are many times slower.
class FlushDenormals {
public:
    FlushDenormals();
    ~FlushDenormals();
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
    uint64_t saved_;
};

// Real-time priorities. kPlugin is the lower, so that a plugin that spins cannot starve the stream's thread.
enum class Urgency { kPlugin, kStream };

// Asks for real-time scheduling for this thread, and says whether it has it.
bool claim_realtime_priority(Urgency urgency = Urgency::kStream);

}  // namespace dp
