// One block at a time between the core and a plugin's process.
#pragma once

#include <atomic>

#include "sandbox.h"

namespace dp {

// A counter in shared memory that another process can sleep on.
class Bell {
public:
    Bell(std::atomic<uint32_t>& count, const char* name, const char* suffix);
#ifdef _WIN32
    ~Bell();
#endif
    Bell(const Bell&) = delete;
    Bell& operator=(const Bell&) = delete;

    uint32_t count() const { return count_; }
    void ring(uint32_t count);
    // Sleeps while the count is `seen`, for at most `seconds`. It may wake early.
    void wait(uint32_t seen, double seconds);

private:
    std::atomic<uint32_t>& count_;
    [[maybe_unused]] void* event_ = nullptr;
};

// The plugin can scribble on all of this, so the core trusts none of it.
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
    dp::Bell asked, answered;
    uint32_t taken = 0;  // On the plugin's side: the last request that it took.
    bool started = false;
};
