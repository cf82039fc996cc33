#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "shared_memory.h"

namespace dp {
namespace {

#ifdef __linux__
// On Linux the name is a file in a public folder. If it were a pipe, a blocking open would never return.
constexpr int kOpenFlags = O_RDONLY | O_NONBLOCK;
#else
constexpr int kOpenFlags = O_RDONLY;
#endif

SharedMemory map(int descriptor) {
    struct stat facts {};
    if (fstat(descriptor, &facts) != 0) return {SharedMemory::Problem::kAbsent};
    if (facts.st_uid != geteuid() || (facts.st_mode & (S_IWGRP | S_IWOTH)) != 0) {
        return {SharedMemory::Problem::kForeign};
    }
    const size_t bytes = std::min(static_cast<size_t>(facts.st_size), SharedMemory::kMostBytes);
    void* data = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, descriptor, 0);
    if (data == MAP_FAILED) return {SharedMemory::Problem::kAbsent};  // As when it has no size yet.
    mlock(data, bytes);  // Spares the audio thread page faults, where it is allowed.
    return {SharedMemory::Problem::kNone, {data, [bytes](void* mapped) { munmap(mapped, bytes); }}, bytes};
}

}  // namespace

SharedMemory SharedMemory::open(const std::string& name) {
    const int descriptor = shm_open(("/" + name).c_str(), kOpenFlags, 0);
    if (descriptor < 0) return {errno == EACCES ? Problem::kForeign : Problem::kAbsent};
    SharedMemory memory = map(descriptor);
    close(descriptor);
    return memory;
}

}  // namespace dp
