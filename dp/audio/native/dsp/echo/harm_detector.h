#pragma once

#include <algorithm>
#include <utility>

#include "dsp/units.h"

namespace dp::echo {

// A frame of the microphone, before and after the predicted echo is subtracted.
struct Trial {
    float heard, left;
};

// Page's cumulative sum test. It raises an alarm once enough evidence has built up, and knows when that
// began.
class Cusum {
public:
    // `evidence` is a share of the threshold. Returns how many of the latest frames the alarm now covers.
    uint32_t add(float evidence) {
        sum_ = std::clamp(sum_ + evidence, 0.0f, kHighest);
        alarm_ = sum_ > (alarm_ ? kRelease : 1);
        unreported_ = sum_ > 0 ? unreported_ + 1 : 0;
        return alarm_ ? std::exchange(unreported_, 0) : 0;
    }

private:
    static constexpr float kRelease = 0.7f, kHighest = 1.3f;
    float sum_ = 0;
    uint32_t unreported_ = 0;
    bool alarm_ = false;
};

// Finds the frames that subtracting the prediction would make louder.
//
// Power alone cannot tell. A harmonic of the voice can cancel one of the echo, and then the right output is
// louder than the microphone. That does not happen across the spectrum at once, so both signals are also
// compared whitened, and the more the subtraction helps there, the more power it may add.
class HarmDetector {
public:
    explicit HarmDetector(uint32_t rate)
        : frame_s_(1 / static_cast<float>(rate)),
          white_smoothing_(smoothing(0.0006, rate)),
          voice_smoothing_(smoothing(0.002, rate)),
          benefit_smoothing_(smoothing(0.012, rate)) {}

    // Returns how many of the latest frames are harmed, as far as this one shows.
    uint32_t add(Trial plain, Trial white) {
        const Trial power{plain.heard * plain.heard, plain.left * plain.left};
        const Trial white_power{white.heard * white.heard, white.left * white.left};
        measure(power, white_power);
        const Tolerance& tolerance = probation_s_ > 0 ? kOnProbation : kTrusted;
        const float allowed = tolerance.ratio + tolerance.ratio_per_benefit * std::max(0.0f, benefit_);
        const float excess = (power.left - allowed * power.heard) / (voice_ + kTiny);
        const float white_excess = (white_power.left - kWhiteRatio * white_power.heard) /
                                   (std::min(white_.heard, white_.left) + kTiny);
        return std::max({plain_test_.add(excess * (frame_s_ / tolerance.excess_s)),
                         white_test_.add(std::min(white_excess, kMostWhiteExcess) *
                                         (frame_s_ / tolerance.white_excess_s)),
                         static_cast<uint32_t>(refuted_)});
    }

    // Holds a prediction that is new, or has been wrong, to a stricter limit until it has proved itself.
    void start_probation() { probation_s_ = kProbationSeconds; }

    // Drops the sound, and keeps the opinion of the prediction.
    void reset() {
        plain_test_ = white_test_ = {};
        white_ = {};
        voice_ = 0;
    }

private:
    struct Tolerance {
        float ratio, ratio_per_benefit;  // The output may have this many times the microphone's power.
        float excess_s, white_excess_s;  // The excess that raises an alarm, in seconds of the voice.
    };
    static constexpr Tolerance kTrusted{1.5f, 8, 0.04f, 0.007f}, kOnProbation{1.1f, 1, 0.004f, 0.005f};
    static constexpr float kWhiteRatio = 1.06f;
    static constexpr float kMostWhiteExcess =
        6;  // In a frame, so that one chance dip cannot raise the alarm.
    static constexpr float kRefuted = -0.25f, kRestored = 0.1f;  // Benefits that stop and resume subtracting.
    static constexpr float kProbationSeconds = 3;  // At full benefit. It lasts longer under a voice.
    static constexpr float kTiny = 1e-20f;

    void measure(Trial power, Trial white_power) {
        // A voice is there both before and after subtracting. An echo or a wrong prediction is in only one.
        voice_ += voice_smoothing_ * (std::min(power.heard, power.left) - voice_);
        white_.heard += white_smoothing_ * (white_power.heard - white_.heard);
        white_.left += white_smoothing_ * (white_power.left - white_.left);
        const float benefit = (white_.heard - white_.left) / (white_.heard + white_.left + kTiny);
        benefit_ += benefit_smoothing_ * (benefit - benefit_);
        refuted_ = benefit_ < (refuted_ ? kRestored : kRefuted);
        if (refuted_) start_probation();
        if (probation_s_ > 0) probation_s_ -= frame_s_ * std::max(0.0f, benefit_);
    }

    float frame_s_, white_smoothing_, voice_smoothing_, benefit_smoothing_;
    Cusum plain_test_, white_test_;
    Trial white_{};      // Smoothed powers.
    float voice_ = 0;    // Its power.
    float benefit_ = 0;  // From -1, when the whitened output is far louder, to 1, when it is far quieter.
    double probation_s_ = kProbationSeconds;
    bool refuted_ = false;
};

}  // namespace dp::echo
