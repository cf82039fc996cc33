#include "platform.h"

#if defined(_WIN32)
#include <windows.h>
// avrt.h needs windows.h first.
#include <avrt.h>
#elif defined(__APPLE__)
#include <pthread/qos.h>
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
bool claim_realtime_priority(Urgency urgency) {
    constexpr DWORD kAlreadyInTask = 1552;  // mingw lacks ERROR_THREAD_ALREADY_IN_TASK.
    DWORD task = 0;
    HANDLE handle = AvSetMmThreadCharacteristicsW(L"Pro Audio", &task);
    // The call fails where PortAudio has already registered the thread.
    return handle ? AvSetMmThreadPriority(
                        handle, urgency == Urgency::kStream ? AVRT_PRIORITY_HIGH : AVRT_PRIORITY_NORMAL) != 0
                  : GetLastError() == kAlreadyInTask;
}
#elif defined(__APPLE__)
bool claim_realtime_priority(Urgency /*urgency*/) {
    // Core Audio's threads are real-time already and refuse this. It helps dp's own clock.
    pthread_set_qos_class_self_np(QOS_CLASS_USER_INTERACTIVE, 0);
    return true;
}
#else
bool claim_realtime_priority(Urgency urgency) {
    const int policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
    if (policy == SCHED_FIFO || policy == SCHED_RR) return true;
    const rlim_t wanted = urgency == Urgency::kStream ? 60 : 1;
    rlimit allowed{};
    getrlimit(RLIMIT_RTPRIO, &allowed);
    sched_param wish{};
    // A limit of zero does not bind a privileged user, so it is still worth asking.
    wish.sched_priority = static_cast<int>(allowed.rlim_cur ? std::min(allowed.rlim_cur, wanted) : wanted);
    return sched_setscheduler(0, SCHED_FIFO, &wish) == 0;
}
#endif

}  // namespace dp
