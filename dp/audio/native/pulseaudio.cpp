#include "pulseaudio.h"

#include <algorithm>

namespace {

// The server picks the size of each fragment, and may pass on more than a block at once.
void run_in_blocks(const dp_pulse_stream& stream, const float* input, float* output, size_t bytes) {
    const size_t frames = bytes / (sizeof(float) * stream.channels);
    for (size_t done = 0; done < frames; done += stream.block) {
        const size_t at = done * stream.channels;
        dp_core_callback(input ? input + at : nullptr, output ? output + at : nullptr,
                         std::min<size_t>(stream.block, frames - done), nullptr, 0, stream.core);
    }
}

}  // namespace

void dp_pulse_read(void* stream, size_t /*bytes*/, void* user_data) {
    const auto& self = *static_cast<dp_pulse_stream*>(user_data);
    const void* data = nullptr;
    size_t bytes = 0;
    while (self.peek(stream, &data, &bytes) == 0 && bytes > 0) {
        if (data) run_in_blocks(self, static_cast<const float*>(data), nullptr, bytes);  // Null is a hole.
        self.drop(stream);
    }
}

void dp_pulse_write(void* stream, size_t bytes, void* user_data) {
    const auto& self = *static_cast<dp_pulse_stream*>(user_data);
    while (bytes > 0) {
        void* data = nullptr;
        size_t room = bytes;
        if (self.begin_write(stream, &data, &room) != 0 || !data || room == 0) return;
        room = std::min(room, bytes);
        run_in_blocks(self, nullptr, static_cast<float*>(data), room);
        self.write(stream, data, room, nullptr, 0, 0);
        bytes -= room;
    }
}
