#include "channel.h"

#include <algorithm>

#include "platform.h"

size_t dp_channel_bytes() { return sizeof(dp::Mailbox); }

dp_channel* dp_channel_open(void* memory, const char* name) {
    return new dp_channel(*static_cast<dp::Mailbox*>(memory), name);
}

void dp_channel_free(dp_channel* channel) { delete channel; }

uint32_t dp_channel_next(dp_channel* channel) {
    static thread_local const dp::FlushDenormals for_the_plugin;
    if (channel->started) {
        channel->answered.signal(channel->taken);
    } else {
        channel->started = true;
        dp::claim_realtime_priority(dp::Urgency::kPlugin);
    }
    while (channel->asked.count() == channel->taken) channel->asked.wait(channel->taken, 3600);
    channel->taken = channel->asked.count();
    return std::min<uint32_t>(channel->mailbox.frames, DP_BUS_FRAMES);
}
