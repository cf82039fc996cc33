#pragma once

#include <atomic>
#include <cstdint>

namespace dp {

// A counter that one thread can sleep on. With a name, that thread may be in another process.
class Event {
public:
    explicit Event(std::atomic<uint32_t>& count, const char* name = nullptr, const char* suffix = "");
#ifdef _WIN32
    ~Event();
#endif
    Event(const Event&) = delete;
    Event& operator=(const Event&) = delete;

    uint32_t count() const { return count_; }
    void signal(uint32_t count);
    // Sleeps while the count is `seen`, for at most `seconds`. It may wake early.
    void wait(uint32_t seen, double seconds);

private:
    std::atomic<uint32_t>& count_;
    [[maybe_unused]] void* event_ = nullptr;
    [[maybe_unused]] void* timer_ = nullptr;
};

}  // namespace dp
