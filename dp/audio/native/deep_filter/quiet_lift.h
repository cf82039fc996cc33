#pragma once

#include "dsp/units.h"

namespace dp::deep_filter {

// DeepFilterNet3 takes a voice under about -48 LUFS for noise, and removes it. This class finds the lift:
// the gain that makes a quiet microphone look loud enough to the network. The audio itself is not changed.
class QuietLift {
public:
    void hear(float frame_power) {
        const float level_db = power_to_db(frame_power);
        peak_db_ = std::max(level_db, peak_db_ - kPeakFallDb);
        age_ = std::min(age_ + 1, kFadeInFrames);
        recent_db_ += (level_db - recent_db_) * (age_ < kFadeInFrames ? 1 : kRecentRate);
        // The network removes steady noise better without extra gain, so only an onset raises that gain.
        const float rise_db = level_db > recent_db_ + kOnsetDb ? kRiseDb : 0;
        const float wanted_db = std::min(kGoodPeakDb - peak_db_, kKneeSlope * (kQuietPeakDb - peak_db_));
        db_ = std::clamp(std::min(wanted_db, db_ + rise_db), 0.0f, kMostDb);
    }

    float db() const { return db_; }

private:
    static constexpr float kQuietPeakDb = -39, kGoodPeakDb = -32, kKneeSlope = 3, kMostDb = 30;
    static constexpr float kPeakFallDb = 0.01f, kRiseDb = 6, kRecentRate = 0.05f;  // In each frame of 10 ms.
    static constexpr float kOnsetDb = 7;
    static constexpr uint32_t kFadeInFrames = 5;

    float peak_db_ = -100, recent_db_ = -100, db_ = 0;
    uint32_t age_ = 0;
};

}  // namespace dp::deep_filter
