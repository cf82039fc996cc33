// The shared memory that passes one block at a time between the core and a plugin's process.
#pragma once

#include <atomic>

#include "event.h"
#include "sandbox.h"

namespace dp {

// The plugin's process can overwrite all of this, so the core checks whatever it reads.
struct Mailbox {
    dp_bus audio;
    std::atomic<uint32_t> frames, asked, answered;
};

}  // namespace dp

struct dp_channel {
    dp_channel(dp::Mailbox& shared, const char* name)
        : mailbox(shared),
          asked(shared.asked, name, "-asked"),
          answered(shared.answered, name, "-answered") {}

    dp::Mailbox& mailbox;
    dp::Event asked, answered;
    uint32_t taken = 0;  // On the plugin's side: the last request that it took.
    bool started = false;
};
