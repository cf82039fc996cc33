#pragma once

#include <optional>

#include "dsp/frame.h"
#include "dsp/history.h"
#include "dsp/sinc.h"

namespace dp {

// Runs a processor of 48 kHz frames at any rate, a sample at a time, with a constant whole delay.
//
// Time is counted in ticks of 1 / (rate * 48000) s, in which both sample periods are whole numbers.
class Reframer {
public:
    // `inner_delay` is the processor's own, in 48 kHz samples.
    Reframer(uint32_t rate, uint32_t inner_delay) : inner_period_(rate) {
        int64_t ticks = (inner_delay + kFrame - 1) * inner_period_;
        if (rate != kModelRate) {
            inward_ = Sinc::between_rates(rate, kModelRate);
            outward_ = Sinc::between_rates(kModelRate, rate);
            const size_t room = outward_->taps() + kFrame + 16;
            outer_ = {History(inward_->taps()), History(inward_->taps())};
            inner_ = {History(room), History(room)};
            ticks += half(*inward_) * kOuterPeriod + (half(*outward_) + 1) * inner_period_;
        }
        latency_ = static_cast<uint32_t>((ticks + kOuterPeriod - 1) / kOuterPeriod);
        if (inward_) {
            first_behind_ =
                (latency_ + 1 - half(*inward_)) * kOuterPeriod - (inner_delay + 1) * inner_period_;
        }
        reset();
    }

    uint32_t latency() const { return latency_; }

    void reset() {
        for (History& side : outer_) side.fill(0);
        for (History& side : inner_) side.fill(0);
        out_ = {};
        filled_ = 0;
        next_inner_ = 0;
        behind_ = first_behind_;
    }

    // Replaces one stereo sample, calling `process(in, out)` whenever a frame is full.
    template <class Process>
    void exchange(float (&sample)[2], Process&& process) {
        if (inward_ && outward_) return resample(*inward_, *outward_, sample, process);
        for (int side = 0; side < 2; ++side) in_[side][filled_] = sample[side];
        advance(process);
        for (int side = 0; side < 2; ++side) sample[side] = out_[side][filled_];
    }

private:
    static constexpr int64_t kOuterPeriod = kModelRate;
    static int64_t half(const Sinc& sinc) { return static_cast<int64_t>(sinc.taps() / 2); }

    template <class Process>
    bool advance(Process& process) {
        if (++filled_ < kFrame) return false;
        filled_ = 0;
        process(in_, out_);
        return true;
    }

    template <class Process>
    void resample(const Sinc& inward, const Sinc& outward, float (&sample)[2], Process& process) {
        for (int side = 0; side < 2; ++side) outer_[side].push(sample[side]);
        for (; next_inner_ < kOuterPeriod; next_inner_ += inner_period_) {
            const double fraction = static_cast<double>(next_inner_) / kOuterPeriod;
            for (int side = 0; side < 2; ++side)
                in_[side][filled_] = inward.at(outer_[side].begin(), fraction);
            if (!advance(process)) continue;
            for (int side = 0; side < 2; ++side) {
                for (const float processed : out_[side]) inner_[side].push(processed);
            }
            behind_ += kFrame * inner_period_;
        }
        next_inner_ -= kOuterPeriod;

        behind_ -= kOuterPeriod;
        const int64_t age = (behind_ + inner_period_ - 1) / inner_period_;
        const double fraction =
            static_cast<double>(age * inner_period_ - behind_) / static_cast<double>(inner_period_);
        for (int side = 0; side < 2; ++side) {
            sample[side] = outward.at(inner_[side].from(age + half(outward) - 1), fraction);
        }
    }

    const int64_t inner_period_;
    std::optional<Sinc> inward_, outward_;
    std::vector<History> outer_, inner_;
    StereoFrame in_{}, out_{};
    uint32_t filled_ = 0, latency_ = 0;
    int64_t next_inner_ = 0;  // From the middle of the input window to the next 48 kHz sample.
    int64_t behind_ = 0;      // From the sample being output to the newest processed one.
    int64_t first_behind_ = 0;
};

}  // namespace dp
