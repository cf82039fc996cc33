#pragma once

#include "dsp/ramp.h"
#include "watcher.h"

namespace dp {

// Plays dp's feed at the host's rate, from one activation to the next. It knows nothing of plugin formats.
class Player {
public:
    struct Statistics {
        Status status = Status::kWaiting;
        uint32_t rate = 0, channels = 0, dropouts = 0;
        double delay_s = 0;
    };

    // [control]
    explicit Player(uint32_t rate) : rate_(rate), cadence_(rate), watcher_(rate, links_) {}

    // [audio] With no `right`, `left` gets the mean of both sides.
    void play(float* left, float* right, uint32_t frames, uint32_t margin_frames, bool muted) {
        if (frames == 0) return;
        const Timing timing = cadence_.tick(seconds_now(), frames);
        if (gain_.value() == 0) links_.take();  // A link that is being replaced fades out first.
        Link* link = links_.held();
        if (!link || !link->bridge) {
            std::fill_n(left, frames, 0.0f);
            if (right) std::fill_n(right, frames, 0.0f);
            return;
        }
        // While muted the bridge runs on, so that unmuting plays nothing that was said in the meantime.
        Bridge& bridge = *link->bridge;
        bridge.begin(timing, frames, {static_cast<double>(margin_frames) / rate_, false});
        for (uint32_t done = 0; done < frames; done += kSlice) {
            const uint32_t count = std::min(kSlice, frames - done);
            float sides[2][kSlice];
            bridge.read(sides[0], sides[1], count);
            // dp wipes the ring as it closes it, which would click. So hold the last frame and fade that out.
            const bool closed = !link->view.is_current();
            gain_.set_target(muted || closed || links_.has_offer() ? 0.0f : 1.0f, rate_ / kRampsPerSecond);
            for (uint32_t i = 0; i < count; ++i) {
                if (!closed) last_ = {sides[0][i], sides[1][i]};
                const float share = gain_.next(), gain = share * share * (3 - 2 * share);
                left[done + i] = gain * (right ? last_[0] : (last_[0] + last_[1]) / 2);
                if (right) right[done + i] = gain * last_[1];
            }
        }
    }

    // [audio]
    Statistics statistics() const {
        const Status status = watcher_.status();
        const Link* link = links_.held();
        if (!link || !link->bridge) return {status == Status::kConnected ? Status::kWaiting : status};
        const DriftController& timing = link->bridge->timing();
        return {Status::kConnected, link->view.rate, link->view.channels, timing.interruptions(),
                timing.target_s()};
    }

private:
    static constexpr uint32_t kRampsPerSecond = 200, kSlice = 256;

    const uint32_t rate_;
    Ramp gain_;
    std::array<float, 2> last_{};
    Cadence cadence_;
    Handover<Link> links_;
    Watcher watcher_;
};

}  // namespace dp
