#pragma once

#include <atomic>
#include <cstdint>

namespace dp {

// A counter that one thread can sleep on. With a name, that thread may be in another process.
class Bell {
public:
    explicit Bell(std::atomic<uint32_t>& count, const char* name = nullptr, const char* suffix = "");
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
    [[maybe_unused]] void* timer_ = nullptr;
};

}  // namespace dp
