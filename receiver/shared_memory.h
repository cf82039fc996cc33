// The one thing that differs between systems: a read-only view of named shared memory.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

namespace dp {

struct SharedMemory {
    enum class Problem { kNone, kAbsent, kForeign };
    // Far more than any ring needs. What lies beyond is left unmapped.
    static constexpr size_t kMostBytes = size_t{16} << 20;

    Problem problem;
    std::shared_ptr<const void> data = nullptr;  // Unmapped when the last copy of this pointer goes.
    size_t bytes = 0;

    // `name` has no prefix. Another user's memory is refused as kForeign, since it could hold any sound.
    static SharedMemory open(const std::string& name);
};

}  // namespace dp
