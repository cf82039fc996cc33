#include "platform.h"

#if defined(_WIN32)
#include <windows.h>
// These need windows.h first.
#include <avrt.h>
#include <mmsystem.h>

#include <initializer_list>
#elif defined(__APPLE__)
#include <mach/mach.h>
#include <mach/mach_time.h>
#include <pthread.h>
#else
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#endif

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace dp {
namespace {

#if defined(__x86_64__) || defined(_M_X64)
constexpr uint64_t kFlushBits = 0x8040;  // Flush-to-zero and denormals-are-zero.
uint64_t float_mode() { return _mm_getcsr(); }
void set_float_mode(uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
constexpr uint64_t kFlushBits = 1 << 24;
uint64_t float_mode() {
    uint64_t mode;
    asm volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
void set_float_mode(uint64_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }
#else
#error "dp needs an x86-64 or ARM64 processor"
#endif

}  // namespace

FlushDenormals::FlushDenormals() : saved_(float_mode()) { set_float_mode(saved_ | kFlushBits); }
FlushDenormals::~FlushDenormals() { set_float_mode(saved_); }

#if defined(_WIN32)
// Windows 11 gives a process with no window slow cores and a coarse timer, unless it opts out of both.
static void disable_power_throttling() {
    constexpr ULONG kExecutionSpeed = 1, kIgnoreTimerResolution = 4;
    for (const ULONG mask :
         {kExecutionSpeed, kExecutionSpeed | kIgnoreTimerResolution}) {  // Windows 10 takes only the first.
        ULONG state[] = {1, mask, 0};  // PROCESS_POWER_THROTTLING_STATE: version, what is chosen, what is on.
        SetProcessInformation(GetCurrentProcess(), ProcessPowerThrottling, state, sizeof(state));
    }
    timeBeginPeriod(1);  // dp's own clock sleeps for less than the usual tick.
}

bool claim_realtime_priority(Urgency urgency) {
    disable_power_throttling();
    constexpr DWORD kAlreadyInTask = 1552;  // mingw lacks ERROR_THREAD_ALREADY_IN_TASK.
    DWORD task = 0;
    HANDLE handle = AvSetMmThreadCharacteristicsW(L"Pro Audio", &task);
    // The call fails on a thread that PortAudio has already registered.
    // dp has PortAudio join "Pro Audio" too, at normal priority, so a plugin's thread must be below normal.
    return handle ? AvSetMmThreadPriority(
                        handle, urgency == Urgency::kStream ? AVRT_PRIORITY_HIGH : AVRT_PRIORITY_LOW) != 0
                  : GetLastError() == kAlreadyInTask;
}
#elif defined(__APPLE__)
// macOS has no priorities among real-time threads, and demotes one that spins.
bool claim_realtime_priority(Urgency /*urgency*/) {
    const thread_t thread = pthread_mach_thread_np(pthread_self());
    thread_time_constraint_policy_data_t policy{};
    const auto words = reinterpret_cast<thread_policy_t>(&policy);
    mach_msg_type_number_t count = THREAD_TIME_CONSTRAINT_POLICY_COUNT;
    boolean_t has_none = false;
    const kern_return_t asked =
        thread_policy_get(thread, THREAD_TIME_CONSTRAINT_POLICY, words, &count, &has_none);
    if (asked == KERN_SUCCESS && !has_none) return true;  // Core Audio's threads are real-time already.

    mach_timebase_info_data_t tick{};
    mach_timebase_info(&tick);
    const auto millisecond = static_cast<uint32_t>(uint64_t{1000000} * tick.denom / tick.numer);
    policy.period = 0;
    policy.computation = millisecond;
    policy.constraint = 2 * millisecond;
    policy.preemptible = true;
    return thread_policy_set(thread, THREAD_TIME_CONSTRAINT_POLICY, words,
                             THREAD_TIME_CONSTRAINT_POLICY_COUNT) == KERN_SUCCESS;
}
#else
bool claim_realtime_priority(Urgency urgency) {
    const int policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    if (policy == SCHED_FIFO || policy == SCHED_RR) return true;
    const rlim_t wanted = urgency == Urgency::kStream ? 60 : 1;
    rlimit allowed{};
    getrlimit(RLIMIT_RTPRIO, &allowed);
    sched_param wish{};
    // RLIMIT_RTPRIO does not bind a privileged user, so ask even when it is zero.
    wish.sched_priority = static_cast<int>(allowed.rlim_cur ? std::min(allowed.rlim_cur, wanted) : wanted);
    return sched_setscheduler(0, SCHED_FIFO, &wish) == 0;
}
#endif

}  // namespace dp
