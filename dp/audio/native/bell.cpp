#include "bell.h"

#include <cmath>
#include <string>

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
      event_(CreateEventA(nullptr, FALSE, FALSE,
                          !name ? nullptr : (std::string("Local\\") + name + suffix).c_str())) {}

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
