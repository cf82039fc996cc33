#pragma once

#include "dsp/frame.h"
#include "dsp/sinc.h"

namespace dp {

// Runs a mono noise removal model on two channels, at the cost of one while they carry the same signal.
//
// A Model has process(in, out), which returns a voice probability, and reset(), work_ahead() and
// copy_state(from).
template <class Model>
class LinkedStereo {
public:
    template <class Setting>
    explicit LinkedStereo(const Setting& setting) : left_(setting), right_(setting) {}

    void reset() {
        left_.reset();
        same_for_ = kLinkFrames;
    }

    float process(const StereoFrame& in, StereoFrame& out) {
        const bool was_linked = linked();
        same_for_ = same(in) ? std::min(same_for_ + 1, kLinkFrames) : 0;
        if (was_linked && !linked()) right_.copy_state(left_);

        const float voice = left_.process(in[0], out[0]);
        if (was_linked && linked()) {
            out[1] = out[0];
            return voice;
        }
        const float right_voice = right_.process(in[1], out[1]);
        if (linked()) crossfade(out[1], out[0]);
        return std::max(voice, right_voice);
    }

    // Does a share of the next frame's work. For a callback with time to spare.
    void work_ahead() {
        left_.work_ahead();
        if (!linked()) right_.work_ahead();
    }

    bool linked() const { return same_for_ == kLinkFrames; }

private:
    static constexpr uint32_t kLinkFrames = 20;

    static bool same(const StereoFrame& in) {
        Frame difference;
        for (uint32_t i = 0; i < kFrame; ++i) difference[i] = in[0][i] - in[1][i];
        const float energy = dot(in[0].data(), in[0].data(), kFrame);
        // The sides count as the same if their difference is 60 dB down, or no more than 16-bit dither.
        return dot(difference.data(), difference.data(), kFrame) <= 1e-6f * energy + 1e-9f * kFrame;
    }

    static void crossfade(Frame& from, const Frame& to) {
        for (uint32_t i = 0; i < kFrame; ++i)
            from[i] += (to[i] - from[i]) * static_cast<float>(i + 1) / kFrame;
    }

    Model left_, right_;
    uint32_t same_for_ = kLinkFrames;
};

}  // namespace dp
