#pragma once

#include "bursts.h"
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
    explicit Player(uint32_t rate) : rate_(rate), bursts_(rate), watcher_(rate, links_) {}

    // [audio]
    void play(float* left, float* right, uint32_t frames, uint32_t margin_frames, bool muted) {
        const double now = seconds_now();
        const Bursts::Place burst = bursts_.place(now, frames);
        if (gain_.value() == 0) links_.take();  // A link that is being replaced fades out first.
        Link* link = links_.held();
        if (!link || !link->bridge) {
            std::fill_n(left, frames, 0.0f);
            std::fill_n(right, frames, 0.0f);
            return;
        }
        // While muted the bridge runs on, so that unmuting plays nothing that was said in the meantime.
        const double margin_s = static_cast<double>(margin_frames) / rate_ + burst.others_s;
        link->bridge->begin(now + burst.into_s, frames, {margin_s, false});
        link->bridge->read(left, right, frames);
        // Closing wipes the ring, which would cut the sound dead. The last frame is faded out instead.
        const bool closed = !link->view.is_current();
        if (closed) {
            std::fill_n(left, frames, last_left_);
            std::fill_n(right, frames, last_right_);
        } else if (frames > 0) {
            last_left_ = left[frames - 1];
            last_right_ = right[frames - 1];
        }
        gain_.set_target(muted || closed || links_.has_offer() ? 0.0f : 1.0f, rate_ / kRampsPerSecond);
        for (uint32_t i = 0; i < frames; ++i) {
            const float share = gain_.next(), gain = share * share * (3 - 2 * share);
            left[i] *= gain;
            right[i] *= gain;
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
    static constexpr uint32_t kRampsPerSecond = 200;

    const uint32_t rate_;
    Ramp gain_;
    float last_left_ = 0, last_right_ = 0;
    Bursts bursts_;
    Handover<Link> links_;
    Watcher watcher_;
};

}  // namespace dp
