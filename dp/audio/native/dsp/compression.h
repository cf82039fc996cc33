#pragma once

#include <algorithm>

#include "dsp/easing.h"
#include "effects.h"

namespace dp {

// Turns peaks into a compressor's gain. The logarithms are taken once a hop, a third of a millisecond,
// and the gain moves in a straight line between hops.
class Compression {
public:
    explicit Compression(uint32_t rate)
        : hop_frames_(std::max(rate / kHopsPerSecond, 1u)),
          hop_s_(static_cast<float>(hop_frames_) / static_cast<float>(rate)),
          easing_(rate) {}

    void set_target(const dp_compressor_args& args) {
        const uint32_t hops = easing_.begin_slice() / hop_frames_;
        threshold_db_.set_target(args.threshold_db, hops);
        slope_.set_target(1 - 1 / std::max(args.ratio, 1.0f), hops);
        knee_db_.set_target(args.knee_db, hops);
        range_db_.set_target(args.range_db, hops);
        makeup_db_.set_target(args.makeup_db, hops);
        attack_ = -std::expm1(-hop_s_ / args.attack_s);
        release_ = -std::expm1(-hop_s_ / args.release_s);
        if (hops == 0) from_ = to_ = db_to_gain(args.makeup_db);
    }

    uint32_t frames_left_in_hop() const { return hop_frames_ - position_; }

    // The gain `ahead` frames from now, within this hop.
    float gain(int ahead) const {
        return from_ + step_ * static_cast<float>(static_cast<int>(position_) + ahead);
    }

    // Moves on by `frames`, within this hop. `peak` is the highest that the detector heard in them.
    void advance(uint32_t frames, float peak) {
        peak_ = std::max(peak_, peak);
        position_ += frames;
        if (position_ == hop_frames_) end_hop();
    }

    float reduction_db() const { return reduction_db_; }

    void reset() {
        easing_.restart();
        position_ = 0;
        peak_ = held_db_ = reduction_db_ = step_ = 0;
    }

private:
    static constexpr uint32_t kHopsPerSecond = 3000;
    static constexpr float kDbPerOctave = 6.0205999f, kQuietest = 1e-6f, kLoudest = 1e6f;

    float wanted_db(float level_db) {
        const float over = level_db - threshold_db_.next(), knee = knee_db_.next();
        const float into_knee = std::max(over + knee / 2, 0.0f);
        const float excess = into_knee < knee ? into_knee * into_knee / (2 * knee) : std::max(over, 0.0f);
        return std::min(excess * slope_.next(), range_db_.next());
    }

    void end_hop() {
        const float wanted = wanted_db(kDbPerOctave * std::log2(std::clamp(peak_, kQuietest, kLoudest)));
        // Holding peaks before the attack keeps the gain from following each cycle of a low voice.
        held_db_ = std::max(wanted, held_db_ + (wanted - held_db_) * release_);
        reduction_db_ += (held_db_ - reduction_db_) * attack_;
        from_ = std::exchange(to_, std::exp2((makeup_db_.next() - reduction_db_) / kDbPerOctave));
        step_ = (to_ - from_) / static_cast<float>(hop_frames_);
        peak_ = 0;
        position_ = 0;
    }

    const uint32_t hop_frames_;
    const float hop_s_;
    Easing easing_;
    Ramp threshold_db_, slope_, knee_db_, range_db_, makeup_db_;
    float attack_ = 1, release_ = 1, peak_ = 0, held_db_ = 0, reduction_db_ = 0;
    float from_ = 1, to_ = 1, step_ = 0;
    uint32_t position_ = 0;
};

}  // namespace dp
