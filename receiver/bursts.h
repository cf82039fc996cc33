#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace dp {

// Notices a host that cuts each packet of audio into several calls and makes them back to back, as OBS does.
// The whole packet must be in the ring when its first call comes, or the last one runs dry.
class Bursts {
public:
    struct Place {
        double into_s;    // How much of the usual burst came before this call.
        double others_s;  // How much of it is not this call.
    };

    explicit Bursts(double rate) : rate_(rate) {}

    // Call once for each of the host's calls.
    Place place(double now, uint32_t frames) {
        if (now > burst_ends_) finish_burst();
        const double seconds = frames / rate_, others_s = std::max(0.0, usual_s_ - seconds);
        const Place place{std::min(so_far_s_, others_s), others_s};
        so_far_s_ += seconds;
        burst_ends_ = now + seconds * kBackToBack;
        return place;
    }

private:
    static constexpr double kBackToBack = 0.25;  // A pause shorter than this share of a call's length.

    // The median leaves out a host that catches up after a stall.
    void finish_burst() {
        if (usual_s_ == 0) recent_s_.fill(so_far_s_);
        recent_s_[count_++ % recent_s_.size()] = so_far_s_;
        auto sorted = recent_s_;
        std::sort(sorted.begin(), sorted.end());
        usual_s_ = sorted[sorted.size() / 2];
        so_far_s_ = 0;
    }

    const double rate_;
    std::array<double, 9> recent_s_{};
    double usual_s_ = 0, so_far_s_ = 0, burst_ends_ = 0;
    uint64_t count_ = 0;
};

}  // namespace dp
