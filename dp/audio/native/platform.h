// What the audio thread needs from the processor and the operating system.
#pragma once

#include <cstdint>

namespace dp {

// Treats denormal numbers as zero on this thread while it lives. They are many times slower.
class FlushDenormals {
public:
    FlushDenormals();
    ~FlushDenormals();
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
    uint64_t saved_;
};

// A plugin that spins must never keep the stream's thread from running.
enum class Urgency { kPlugin, kStream };

// Asks for real-time scheduling for this thread, and says whether it has it.
bool claim_realtime_priority(Urgency urgency = Urgency::kStream);

}  // namespace dp
