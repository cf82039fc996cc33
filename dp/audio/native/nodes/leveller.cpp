// Auto Gain: steers the loudness of the speaker to a target, then limits true peaks.
#include "leveller.h"

#include <numeric>

#include "dsp/limiter.h"
#include "dsp/periodicity.h"
#include "dsp/ramp.h"
#include "dsp/speaker_level.h"
#include "node.h"

namespace dp {
namespace {

constexpr float kHopSeconds = 0.01f;
// The limiter's release. A slower one would duck the consonant after each loud vowel.
constexpr double kReleaseSeconds = 0.025;
constexpr uint32_t kMomentaryHops = 40, kFloorHops = 100, kBlockHops = 10;
// A gap shorter than this counts as part of the speech, as it does in BS.1770's overlapping 400 ms blocks.
constexpr uint32_t kGapHops = 30;
constexpr uint32_t kVowelHops = 20;    // Sound this soon after a vowel is part of its word.
constexpr uint32_t kSyllableHops = 4;  // A shorter sound is a click.
// Blocks of speech to hear before any boost, before boosting a faint voice, and before slowing down.
constexpr uint32_t kSureBlocks = 2, kSureFaintBlocks = 15, kSettledBlocks = 20;
constexpr float kMostUrgency = 4, kHurry = 8, kMostCutDb = 24, kMostMakeUpDb = 6;
constexpr float kLivelyDb = 10;         // Speech rises this far above the quietest moment of each second.
constexpr float kClearOfFreezeDb = 15;  // A speaker this far over the freeze level has no words under it.
constexpr float kLossDecay = 0.98f, kLufsOffset = -0.691f, kSilenceLufs = -100;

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
    explicit Leveller(uint32_t rate)
        : hop_frames_(frames_in(kHopSeconds, rate)), limiter_(rate, kReleaseSeconds), periodicity_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_leveller_args>(op);
        ceiling_.set_target(args.ceiling, ceiling_.value() == 0 ? 0 : hop_frames_);
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            if (hop_.frames == hop_frames_ / 8) hop_.voice = verdict(*op.bus);
            const double weighted = weigh(left, 0, args) + weigh(right, 1, args);
            hop_.plain += (left * left + right * right) / 2;
            hop_.weighted += weighted;
            periodicity_.push(left + right);
            const float gain = gain_.next();
            left *= gain;
            right *= gain;
            const float limiting = limiter_.process(left, right, ceiling_.next());
            hop_.limited += weighted * limiting * limiting;
            if (++hop_.frames == hop_frames_) end_hop(args);
        }
        op.bus->voice_known = false;
    }

    void reset() override {
        limiter_.reset();
        for (auto& side : weighting_) side[0] = side[1] = {};
        hop_ = {};
        quiet_hops_ = kGapHops;
        periodicity_.reset();
        lively_hops_ = vowel_hops_ = 0;
        speaker_.expect_speaker();
    }

    uint32_t latency() const override { return limiter_.latency(); }
    float gauge(uint32_t index) override {
        return index == 0 ? gain_db_ : index == 1 ? momentary_lufs_ : speaker_lufs_;
    }

private:
    static constexpr float kUnknown = -1;

    struct Hop {
        double plain = 0, weighted = 0, limited = 0;
        float voice = kUnknown;
        uint32_t frames = 0;
    };

    struct Block {
        double weighted = 0, limited = 0;
        uint32_t hops = 0;
    };

    // Returns Noise Removal's voice probability, or kUnknown. The bus holds one value a slice.
    // Read early in a hop, that value does not depend on slicing, unless a slice can reach the hop's end.
    float verdict(const dp_bus& bus) const {
        return bus.voice_known && hop_frames_ * 7 / 8 > DP_BUS_FRAMES ? bus.voice : kUnknown;
    }

    double weigh(float sample, int side, const dp_leveller_args& args) {
        const double shelved = weighting_[side][0].process(sample, args.weighting[0]);
        const double weighted = weighting_[side][1].process(shelved, args.weighting[1]);
        return weighted * weighted;
    }

    void end_hop(const dp_leveller_args& args) {
        const auto power = static_cast<float>(hop_.weighted / hop_frames_);
        recent_.push(power);
        const float* momentary = recent_.from(kMomentaryHops - 1);
        momentary_lufs_ =
            power_to_db(std::accumulate(momentary, recent_.end(), 0.0) / kMomentaryHops) + kLufsOffset;
        const float floor = *std::min_element(recent_.begin(), recent_.end());
        lively_hops_ = power > floor * db_to_power(kLivelyDb) ? std::min(lively_hops_ + 1, kFloorHops) : 0;

        vowel_hops_ -= vowel_hops_ > 0;
        // The search for a pitch is costly, so skip it for a while after a vowel is found.
        const bool search =
            hop_.voice == kUnknown && lively_hops_ >= kSyllableHops && vowel_hops_ < kVowelHops / 2;
        if (search && periodicity_.has_pitch()) vowel_hops_ = kVowelHops;

        const bool speaking = is_speech(args);
        quiet_hops_ = speaking ? 0 : std::min(quiet_hops_ + 1, kGapHops);
        if (speaking) lively_ = hop_.voice != kUnknown || lively_hops_ > 0;
        if (quiet_hops_ < kGapHops) add_to_block();
        if (speaking && speaker_.blocks()) steer(args);
        // A lowered `max_gain_db` applies at once, speech or not.
        if (gain_db_ > args.max_gain_db) gain_db_ = std::max(args.max_gain_db, gain_db_ - 1);
        gain_.set_target(db_to_gain(gain_db_), hop_frames_);
        hop_ = {};
    }

    bool is_speech(const dp_leveller_args& args) const {
        const float level_db = power_to_db(hop_.plain / hop_frames_);
        const bool clear = speaker_.is_certain() && speaker_.db() > args.freeze_db + kClearOfFreezeDb;
        const bool audible = level_db > args.freeze_db, faint = !clear && level_db > args.faint_voice_db;
        if (hop_.voice != kUnknown) return hop_.voice > 0.5f && (audible || faint);
        // Without Noise Removal, vowels mark speech. Steady sound counts too, until speech has been heard.
        return (lively_hops_ && vowel_hops_ && (audible || faint)) ||
               (audible && !speaker_.has_heard_speech());
    }

    void add_to_block() {
        block_.weighted += hop_.weighted / hop_frames_;
        block_.limited += hop_.limited / hop_frames_;
        if (++block_.hops < kBlockHops) return;
        if (speaker_.hear(static_cast<float>(block_.weighted / kBlockHops), lively_)) {
            // Track the limiter's loss. Loud blocks are scaled down, so that a shout is soon forgotten.
            const double scale =
                1 / std::max<double>(block_.weighted / kBlockHops / 4, db_to_power(speaker_.db()));
            before_limiter_ = before_limiter_ * kLossDecay + block_.weighted * scale;
            after_limiter_ = after_limiter_ * kLossDecay + block_.limited * scale;
        }
        speaker_lufs_ = speaker_.has_heard_speech() ? speaker_.db() + kLufsOffset : kSilenceLufs;
        block_ = {};
    }

    void steer(const dp_leveller_args& args) {
        const float limiter_loss_db =
            std::min(kMostMakeUpDb, power_to_db(before_limiter_) - power_to_db(after_limiter_));
        const float wanted = args.target_lufs - (speaker_.db() + kLufsOffset) + limiter_loss_db;
        const float error = std::clamp(wanted, -kMostCutDb, args.max_gain_db) - gain_db_;
        // The gain moves fast when far from the target, and near it too slowly to be heard pumping.
        const float urgency = std::clamp(std::abs(error) / 3, 0.0f, kMostUrgency);
        const float seconds = kHopSeconds * urgency * (speaker_.blocks() < kSettledBlocks ? kHurry : 1);
        const bool sure =
            speaker_.blocks() >= (speaker_.db() > args.freeze_db ? kSureBlocks : kSureFaintBlocks);
        const float most_boost = sure ? args.boost_db_per_s * seconds : 0;
        gain_db_ = gain_db_ + std::clamp(error, -args.cut_db_per_s * seconds, most_boost);
    }

    const uint32_t hop_frames_;
    Limiter limiter_;
    Periodicity periodicity_;
    Biquad weighting_[2][2];
    Hop hop_;
    Block block_;
    History recent_{kFloorHops};
    SpeakerLevel speaker_;
    double before_limiter_ = 0, after_limiter_ = 0;
    uint32_t quiet_hops_ = kGapHops, lively_hops_ = 0, vowel_hops_ = 0;
    bool lively_ = false;
    Ramp gain_{1}, ceiling_;
    Gauge gain_db_{0}, momentary_lufs_{kSilenceLufs}, speaker_lufs_{kSilenceLufs};
};

}  // namespace
}  // namespace dp

dp_node* dp_leveller_new(uint32_t rate) { return new dp::Leveller(rate); }
