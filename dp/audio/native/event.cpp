#include "event.h"

#include <cmath>
#include <string>

#if defined(_WIN32)
#include <windows.h>
#elif defined(__APPLE__)
// The futex calls that libc++ uses. The public os_sync_wait_on_address needs macOS 14.4.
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
Event::Event(std::atomic<uint32_t>& count, const char* name, const char* suffix)
    : count_(count),
      event_(CreateEventA(nullptr, FALSE, FALSE,
                          !name ? nullptr : (std::string("Local\\") + name + suffix).c_str())) {
    constexpr DWORD kHighResolution = 2;  // Since Windows 10 1803.
    timer_ = CreateWaitableTimerExW(nullptr, nullptr, kHighResolution, TIMER_ALL_ACCESS);
    if (!timer_) timer_ = CreateWaitableTimerExW(nullptr, nullptr, 0, TIMER_ALL_ACCESS);
}

Event::~Event() {
    CloseHandle(event_);
    CloseHandle(timer_);
}

void Event::signal(uint32_t count) {
    count_ = count;
    SetEvent(event_);
}

void Event::wait(uint32_t seen, double seconds) {
    if (count_ != seen) return;
    // A wait's own timeout ends on the system's tick, which can be 15.6 ms away: several blocks.
    LARGE_INTEGER due;
    due.QuadPart = -1 - static_cast<LONGLONG>(seconds * 1e7);  // Negative means from now.
    SetWaitableTimer(timer_, &due, 0, nullptr, nullptr, FALSE);
    const HANDLE either[] = {event_, timer_};
    WaitForMultipleObjects(2, either, FALSE, INFINITE);
}
#else
Event::Event(std::atomic<uint32_t>& count, const char* /*name*/, const char* /*suffix*/) : count_(count) {}

#if defined(__APPLE__)
constexpr uint32_t kCompareAndWaitShared = 3;

void Event::signal(uint32_t count) {
    count_ = count;
    __ulock_wake(kCompareAndWaitShared, &count_, 0);
}

void Event::wait(uint32_t seen, double seconds) {
    __ulock_wait(kCompareAndWaitShared, &count_, seen, 1 + static_cast<uint32_t>(seconds * 1e6));
}
#else
void Event::signal(uint32_t count) {
    count_ = count;
    syscall(SYS_futex, &count_, FUTEX_WAKE, 1);
}

void Event::wait(uint32_t seen, double seconds) {
    const timespec timeout{static_cast<time_t>(seconds), static_cast<long>(std::fmod(seconds, 1) * 1e9)};
    syscall(SYS_futex, &count_, FUTEX_WAIT, seen, &timeout);
}
#endif
#endif

}  // namespace dp
