#pragma once

#include <array>

#include "dsp/drift_controller.h"
#include "dsp/history.h"
#include "dsp/sinc.h"

namespace dp {

// Plays a ring on another clock, at any rate. It serves every clock crossing in dp and its receiver.
// It only reads the ring, so any number can listen to one.
class Bridge {
public:
    // [control]
    Bridge(const RingView& source, uint32_t rate)
        : source_(source),
          sinc_(Sinc::between_rates(source.rate, rate)),
          drift_controller_(source, rate, static_cast<uint32_t>(sinc_.taps() / 2)),
          window_{History(sinc_.taps()), History(sinc_.taps())},
          loaded_(drift_controller_.frame()) {}

    // [audio] Call at the start of each callback, with its whole length in `frames`.
    void begin(const Timing& reader, uint32_t frames, const DriftController::Options& options) {
        drift_controller_.begin(reader, frames, options);
    }

    // [audio] Reads the frames that `begin` announced, in one call or several.
    void read(float* left, float* right, uint32_t frames) {
        for (uint32_t i = 0; i < frames; ++i) {
            const float gain = drift_controller_.next();
            if (gain > 0) load_until(drift_controller_.frame() + sinc_.taps() / 2 + 1);
            left[i] = gain > 0 ? gain * sinc_.at(window_[0].begin(), drift_controller_.fraction()) : 0;
            right[i] = gain > 0 ? gain * sinc_.at(window_[1].begin(), drift_controller_.fraction()) : 0;
        }
    }

    const DriftController& timing() const { return drift_controller_; }

private:
    void load_until(uint64_t end) {
        // The reader has jumped, so clear the history of the skipped audio.
        if (end - loaded_ > sinc_.taps() / 2) {
            for (History& side : window_) side.fill(0);
            loaded_ = drift_controller_.frame();
        }
        for (; loaded_ != end; ++loaded_) {
            for (uint32_t side = 0; side < 2; ++side) window_[side].push(source_.sample(loaded_, side));
        }
    }

    const RingView source_;
    const Sinc sinc_;
    DriftController drift_controller_;
    std::array<History, 2> window_;
    uint64_t loaded_;
};

}  // namespace dp
