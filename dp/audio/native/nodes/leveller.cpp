// Auto Gain: steers the loudness of recent speech to a target, then limits true peaks.
#include "leveller.h"

#include <numeric>

#include "dsp/limiter.h"
#include "dsp/ramp.h"
#include "node.h"

namespace dp {
namespace {

constexpr float kHopSeconds = 0.01f;
constexpr uint32_t kMomentaryHops = 40, kSpeechHops = 600, kFloorHops = 100;
constexpr uint32_t kGapHops = 20;       // A shorter gap is part of the speech around it.
constexpr uint32_t kSureHops = 15;      // Speech to hear before any boost.
constexpr uint32_t kSettledHops = 150;  // Until then, the gain moves faster.
constexpr float kMostUrgency = 4, kHurry = 8, kMostCutDb = 24, kMostMakeUpDb = 6;

float lufs(double power) { return power_to_db(power) - 0.691f; }
double sum(const History& history) { return std::accumulate(history.begin(), history.end(), 0.0); }

struct Biquad {
    double z1 = 0, z2 = 0;

    double process(double in, const double (&c)[5]) {
        const double out = c[0] * in + z1;
        z1 = c[1] * in - c[3] * out + z2;
        z2 = c[2] * in - c[4] * out;
        return out;
    }
};

class Leveller : public dp_node {
public:
    explicit Leveller(uint32_t rate) : hop_frames_(frames_in(kHopSeconds, rate)), limiter_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_leveller_args>(op);
        ceiling_.set_target(args.ceiling, ceiling_.value() == 0 ? 0 : hop_frames_);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            const double weighted = weigh(left, 0, args) + weigh(right, 1, args);
            hop_.plain += (left * left + right * right) / 2;
            hop_.weighted += weighted;
            const float gain = gain_.next();
            left *= gain;
            right *= gain;
            const float limiting = limiter_.process(left, right, ceiling_.next());
            hop_.limited += weighted * limiting * limiting;
            if (++hop_.frames == hop_frames_) end_hop(args);
        }
    }

    void reset() override {
        limiter_.reset();
        for (auto& side : weighting_) side[0] = side[1] = {};
        hop_ = {};
        quiet_hops_ = kGapHops;
    }

    uint32_t latency() const override { return limiter_.latency(); }
    float gauge(uint32_t index) override { return index == 0 ? gain_db_ : momentary_lufs_; }

private:
    struct Hop {
        double plain = 0, weighted = 0, limited = 0;
        uint32_t frames = 0;
    };

    double weigh(float sample, int side, const dp_leveller_args& args) {
        const double shelved = weighting_[side][0].process(sample, args.weighting[0]);
        const double weighted = weighting_[side][1].process(shelved, args.weighting[1]);
        return weighted * weighted;
    }

    void end_hop(const dp_leveller_args& args) {
        const auto power = static_cast<float>(hop_.weighted / hop_frames_);
        recent_.push(power);
        const float* momentary = recent_.from(kMomentaryHops - 1);
        momentary_lufs_ = lufs(std::accumulate(momentary, recent_.end(), 0.0) / kMomentaryHops);

        const bool speaking = power_to_db(hop_.plain / hop_frames_) > args.freeze_db && !is_background(power);
        quiet_hops_ = speaking ? 0 : std::min(quiet_hops_ + 1, kGapHops);
        if (quiet_hops_ < kGapHops) {
            speech_.push(power);
            limited_.push(static_cast<float>(hop_.limited / hop_frames_));
            heard_hops_ = std::min(heard_hops_ + 1, kSpeechHops);
        }
        if (speaking) steer(args);
        // Lowering the limit applies at once, speech or not.
        if (gain_db_ > args.max_gain_db) gain_db_ = std::max(args.max_gain_db, gain_db_ - 1);
        gain_.set_target(db_to_gain(gain_db_), hop_frames_);
        hop_ = {};
    }

    // Steady sound well under the speech is the room, even when it is above the freeze level.
    bool is_background(float power) const {
        const float floor = *std::min_element(recent_.begin(), recent_.end());
        return power < floor * db_to_power(10) && power * static_cast<float>(heard_hops_) < sum(speech_) / 16;
    }

    void steer(const dp_leveller_args& args) {
        const double speech = sum(speech_);
        const float limiter_loss_db =
            std::min(kMostMakeUpDb, power_to_db(speech) - power_to_db(sum(limited_)));
        const float wanted = args.target_lufs - lufs(speech / heard_hops_) + limiter_loss_db;
        const float error = std::clamp(wanted, -kMostCutDb, args.max_gain_db) - gain_db_;
        // Far from the target it moves faster, and near it too slowly to be heard breathing.
        const float urgency = std::clamp(std::abs(error) / 3, 0.0f, kMostUrgency);
        const float seconds = kHopSeconds * urgency * (heard_hops_ < kSettledHops ? kHurry : 1);
        const float most_boost = heard_hops_ < kSureHops ? 0 : args.boost_db_per_s * seconds;
        gain_db_ = gain_db_ + std::clamp(error, -args.cut_db_per_s * seconds, most_boost);
    }

    const uint32_t hop_frames_;
    Limiter limiter_;
    Biquad weighting_[2][2];
    Hop hop_;
    History recent_{kFloorHops}, speech_{kSpeechHops}, limited_{kSpeechHops};
    uint32_t heard_hops_ = 0, quiet_hops_ = kGapHops;
    Ramp gain_{1}, ceiling_;
    Gauge gain_db_{0}, momentary_lufs_{-100};
};

}  // namespace
}  // namespace dp

dp_node* dp_leveller_new(uint32_t rate) { return new dp::Leveller(rate); }
