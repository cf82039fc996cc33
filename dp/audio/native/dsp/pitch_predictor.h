#pragma once

#include "dsp/frame.h"
#include "dsp/sinc.h"

namespace dp {

// Guesses the next frames of a voice by repeating its best-matching pitch period.
class PitchPredictor {
public:
    static constexpr size_t kMostFrames = 2;

    void reset() { samples_ = {}; }

    void push(const Frame& frame) {
        std::copy(samples_.begin() + kFrame, samples_.begin() + kPast, samples_.begin());
        std::copy(frame.begin(), frame.end(), samples_.begin() + kPast - kFrame);
    }

    // Returns the kMostFrames frames that should follow the one pushed last.
    const float* predict() {
        const size_t period = best_period();
        for (size_t i = kPast; i < samples_.size(); ++i) samples_[i] = samples_[i - period];
        return &samples_[kPast];
    }

private:
    static constexpr size_t kShortest = 96, kLongest = 800;  // 500 Hz and 60 Hz.
    static constexpr size_t kCompared = 256, kDecimation = 4;
    static constexpr size_t kPast = kLongest + kCompared + 2 * kDecimation;

    // The lag at which the `length` samples before `end` correlate best with earlier ones.
    static size_t best_lag(const float* end, size_t length, size_t shortest, size_t longest) {
        const float* latest = end - length;
        size_t best = shortest;
        float best_score = 0;
        for (size_t lag = shortest; lag <= longest; ++lag) {
            const float* earlier = latest - lag;
            const float score =
                dot(latest, earlier, length) / std::sqrt(dot(earlier, earlier, length) + 1e-12f);
            if (score <= best_score) continue;
            best_score = score;
            best = lag;
        }
        return best;
    }

    // Searches at a quarter of the rate, and then around the result.
    size_t best_period() const {
        std::array<float, kPast / kDecimation> coarse{};
        for (size_t i = 0; i < kPast; ++i) coarse[i / kDecimation] += samples_[i];
        const size_t rough = kDecimation * best_lag(coarse.data() + coarse.size(), kCompared / kDecimation,
                                                    kShortest / kDecimation, kLongest / kDecimation);
        return best_lag(&samples_[kPast], kCompared, rough - kDecimation, rough + kDecimation);
    }

    std::array<float, kPast + kMostFrames * kFrame> samples_{};
};

}  // namespace dp
