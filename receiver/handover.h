#pragma once

#include <atomic>
#include <memory>

namespace dp {

// Passes objects to the audio thread and takes the old ones back, so that it never frees one.
template <typename T>
class Handover {
public:
    ~Handover() {
        offer(nullptr);
        collect();
        delete held_;
    }

    // [control] Offers `next` to the audio thread, and frees an earlier offer that was not taken.
    void offer(std::unique_ptr<T> next) { delete offered_.exchange(next.release()); }
    // [control]
    void collect() { delete returned_.exchange(nullptr); }

    // [audio]
    bool has_offer() const { return offered_ != nullptr; }
    // [audio] Swaps in the offered object. Does nothing until `collect` has freed the previous one.
    void take() {
        if (returned_ != nullptr) return;
        if (T* next = offered_.exchange(nullptr)) {
            returned_ = held_;
            held_ = next;
        }
    }
    // [audio]
    T* held() const { return held_; }

private:
    std::atomic<T*> offered_{nullptr}, returned_{nullptr};
    T* held_ = nullptr;
};

}  // namespace dp
