#include "channel.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "platform.h"

#if defined(_WIN32)
#include <windows.h>
#elif defined(__APPLE__)
// What libc++ itself waits with. The public os_sync_wait_on_address needs macOS 14.4.
extern "C" int __ulock_wait(uint32_t operation, void* address, uint64_t value, uint32_t microseconds);
extern "C" int __ulock_wake(uint32_t operation, void* address, uint64_t value);
#else
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <ctime>
#endif

namespace dp {

#if defined(_WIN32)
Bell::Bell(std::atomic<uint32_t>& count, const char* name, const char* suffix)
    : count_(count),
      event_(CreateEventA(nullptr, FALSE, FALSE, (std::string("Local\\") + name + suffix).c_str())) {}

Bell::~Bell() { CloseHandle(event_); }

void Bell::ring(uint32_t count) {
    count_ = count;
    SetEvent(event_);
}

void Bell::wait(uint32_t seen, double seconds) {
    if (count_ == seen) WaitForSingleObject(event_, static_cast<DWORD>(seconds * 1000));
}
#else
Bell::Bell(std::atomic<uint32_t>& count, const char* /*name*/, const char* /*suffix*/) : count_(count) {}

#if defined(__APPLE__)
constexpr uint32_t kCompareAndWaitShared = 3;

void Bell::ring(uint32_t count) {
    count_ = count;
    __ulock_wake(kCompareAndWaitShared, &count_, 0);
}

void Bell::wait(uint32_t seen, double seconds) {
    __ulock_wait(kCompareAndWaitShared, &count_, seen, 1 + static_cast<uint32_t>(seconds * 1e6));
}
#else
void Bell::ring(uint32_t count) {
    count_ = count;
    syscall(SYS_futex, &count_, FUTEX_WAKE, 1);
}

void Bell::wait(uint32_t seen, double seconds) {
    const timespec timeout{static_cast<time_t>(seconds), static_cast<long>(std::fmod(seconds, 1) * 1e9)};
    syscall(SYS_futex, &count_, FUTEX_WAIT, seen, &timeout);
}
#endif
#endif

}  // namespace dp

size_t dp_channel_bytes() { return sizeof(dp::Mailbox); }

dp_channel* dp_channel_open(void* memory, const char* name) {
    return new dp_channel(*static_cast<dp::Mailbox*>(memory), name);
}

void dp_channel_free(dp_channel* channel) { delete channel; }

uint32_t dp_channel_next(dp_channel* channel) {
    static thread_local const dp::FlushDenormals for_the_plugin;
    if (channel->started) {
        channel->answered.ring(channel->taken);
    } else {
        channel->started = true;
        dp::claim_realtime_priority(dp::Urgency::kPlugin);
    }
    while (channel->asked.count() == channel->taken) channel->asked.wait(channel->taken, 3600);
    channel->taken = channel->asked.count();
    return std::min<uint32_t>(channel->mailbox.frames, DP_BUS_FRAMES);
}
