// Makes a source safe to process, and centres a microphone that is on one side only.
#include <algorithm>

#include "dsp/ramp.h"
#include "dsp/units.h"
#include "node.h"

namespace dp {
namespace {

constexpr double kListenSeconds = 0.005;
constexpr float kLoudestSample = 16;  // 24 dB over full scale.

// Finds a microphone that is on one side only, by each side's recent peak. A pause changes nothing.
class SideDetector {
public:
    enum Side { kLeft, kRight, kBoth };

    void hear(float left_power, float right_power) {
        if (std::max(left_power, right_power) < signal_) return;
        loudest_[kLeft] = std::max(left_power, loudest_[kLeft] * decay_);
        loudest_[kRight] = std::max(right_power, loudest_[kRight] * decay_);
        const Side louder = loudest_[kLeft] > loudest_[kRight] ? kLeft : kRight;
        const float lead = louder == side_ ? lead_to_stay_ : lead_to_win_;
        side_ = loudest_[louder] > lead * loudest_[1 - louder] ? louder : kBoth;
    }

    Side side() const { return side_; }

private:
    const float signal_ = db_to_power(-56), decay_ = db_to_power(-1 * kListenSeconds);
    const float lead_to_win_ = db_to_power(26), lead_to_stay_ = db_to_power(18);
    float loudest_[2] = {};
    Side side_ = kBoth;
};

// Measures power without the mean, because an interface's empty input often has a DC offset.
struct Moments {
    double sum = 0, squares = 0;

    void add(double sample) {
        sum += sample;
        squares += sample * sample;
    }

    float variance(uint32_t count) const { return static_cast<float>((squares - sum * sum / count) / count); }
};

class Channels : public dp_node {
public:
    explicit Channels(uint32_t rate) : hop_(frames_in(kListenSeconds, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        for (uint32_t i = 0; i < slice.frames; ++i) {
            if (frames_ == 0) set_target(args_of<dp_channels_args>(op));
            const float left = sanitise(op.bus->channel[0][i]), right = sanitise(op.bus->channel[1][i]);
            for (int side = 0; side < 2; ++side) {
                const float share = right_share_[side].next();
                op.bus->channel[side][i] = left * (1 - share) + right * share;
            }
            moments_[0].add(left);
            moments_[1].add(right);
            if (++frames_ == hop_) end_hop();
        }
    }

private:
    static float sanitise(float sample) {
        return std::isfinite(sample) ? std::clamp(sample, -kLoudestSample, kLoudestSample) : 0;
    }

    void end_hop() {
        detector_.hear(moments_[0].variance(hop_), moments_[1].variance(hop_));
        moments_[0] = moments_[1] = {};
        frames_ = 0;
    }

    void set_target(const dp_channels_args& args) {
        const bool centre = args.centre_one_sided && detector_.side() != SideDetector::kBoth;
        for (int side = 0; side < 2; ++side) {
            const float untouched = args.fold_to_mono ? 0.5f : static_cast<float>(side);
            right_share_[side].set_target(centre ? static_cast<float>(detector_.side()) : untouched,
                                          2 * hop_);
        }
    }

    const uint32_t hop_;
    uint32_t frames_ = 0;
    Moments moments_[2];
    SideDetector detector_;
    Ramp right_share_[2] = {Ramp(0), Ramp(1)};
};

}  // namespace
}  // namespace dp

dp_node* dp_channels_new(uint32_t rate) { return new dp::Channels(rate); }
