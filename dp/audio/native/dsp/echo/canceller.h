#pragma once

#include "dsp/echo/drift_tracker.h"
#include "dsp/echo/kalman_filter.h"

namespace dp::echo {

// Predicts the echo in one channel of the microphone.
//
// The main filter assumes that the room hardly changes, which lets it cancel deeply under a voice. It would
// also take a changed room for a voice. So a shadow filter learns the speech band quickly, and when that
// does better, the main filter starts again from it.
class Canceller {
public:
    Canceller(BlockFft& fft, size_t partitions, uint32_t rate)
        : fft_(fft),
          bin_hz_(rate / (2.0 * static_cast<double>(fft.block))),
          speech_bins_(std::min(fft.bins, static_cast<size_t>(4000 / bin_hz_))),
          main_(fft, partitions, fft.bins, kMainProcessNoise),
          shadow_(fft, partitions, speech_bins_, kShadowProcessNoise),
          heard_(fft.block),
          echo_(fft.block),
          scratch_(fft.block),
          first_taps_{scratch_, scratch_},
          heard_spectrum_(fft.bins),
          error_(fft.bins),
          shadow_error_(fft.bins),
          noise_(fft.bins) {}

    void begin_block(const References& references) {
        main_.predict(references, echo_.data());
        if (references[0].early_frames() == fft_.block) return;
        for (size_t channel = 0; channel < 2; ++channel)
            main_.first_taps(channel, first_taps_[channel].data());
    }

    // Adds the echo of a sample that had not been played when the block began. Convolving these directly is
    // what spares a block of latency.
    void add_late(size_t channel, size_t frame, float sample) {
        const float* taps = first_taps_[channel].data();
        for (size_t i = frame; i < fft_.block; ++i) echo_[i] += sample * taps[i - frame];
    }

    // Takes a frame of the microphone, and returns the echo in it.
    float echo_in(size_t frame, float sample) {
        heard_[frame] = sample;
        return echo_[frame];
    }

    // Learns from the block that has ended. Returns how many microseconds the echo lagged its prediction.
    Fit learn(const References& references) {
        fft_.forward(nullptr, heard_.data(), heard_spectrum_);
        error_of(echo_.data(), error_);
        shadow_.predict(references, scratch_.data());
        error_of(scratch_.data(), shadow_error_);
        if (!measure(references)) return {};
        if (fresh_ > 0) {
            --fresh_;
            main_.raise_variance(path_power());
            shadow_.raise_variance(path_power());
        }
        main_.adapt(references, error_, path_power());
        shadow_.adapt(references, shadow_error_, path_power() * kShadowBoldness);
        const Fit lag = fit_gain_and_lag();
        compare_filters();
        return lag;
    }

    // For when the path is known to have changed.
    void relearn() { fresh_ = kFreshBlocks; }

    // How much quieter the prediction has lately made the microphone, up to 30 dB.
    float benefit_db() const { return benefit_db_; }

    size_t direct_sound_block() const { return shadow_.strongest_partition(); }

    // Whether the shadow has found a new path since the last call.
    bool take_changed() { return std::exchange(changed_, false); }

    void reset() {
        std::fill(heard_.begin(), heard_.end(), 0.0f);
        std::fill(echo_.begin(), echo_.end(), 0.0f);
    }

private:
    static constexpr float kMainProcessNoise = 5e-5f, kShadowProcessNoise = 3e-2f;
    static constexpr float kShadowBoldness = 100;  // Its guess at the path's power is this much higher.
    static constexpr float kShadowWinsDb = 1.5f, kShadowLosesDb = 4;
    static constexpr double kGainMemory = 0.9, kGainSigmas = 7, kLeastGainChange = 0.03;
    static constexpr int kFreshBlocks = 10;  // How long the path's power takes to estimate.

    void error_of(const float* echo, Spectrum& error) {
        for (size_t i = 0; i < fft_.block; ++i) scratch_[i] = heard_[i] - echo[i];
        fft_.forward(nullptr, scratch_.data(), error);
    }

    float speech_power(const Spectrum& spectrum) const {
        float sum = 1e-12f;
        for (size_t k = 1; k < speech_bins_; ++k) sum += spectrum.power(k);
        return sum;
    }

    // An upper bound, since the microphone has the voice too.
    float path_power() const { return std::min(heard_power_ / (played_power_ + 1e-12f), 1e3f); }

    // Returns whether there is anything to learn from.
    bool measure(const References& references) {
        float played = 0;
        for (const Reference& reference : references) {
            if (!reference.block(1).silent) played += speech_power(reference.block(1).spectrum) / 2;
        }
        const float heard = speech_power(heard_spectrum_), error = speech_power(error_);
        if (heard < 1e-10f) return false;  // The microphone is switched off, which says nothing of the room.
        if (played > 0.01f * played_power_) {
            played_power_ += 0.01f * (played - played_power_);
            heard_power_ += 0.01f * (heard - heard_power_);
            benefit_db_ += 0.03f * (std::clamp(power_to_db(heard / error), -10.0f, 30.0f) - benefit_db_);
        }
        shadow_lead_db_ += 0.05f * (power_to_db(error / speech_power(shadow_error_)) - shadow_lead_db_);
        return played_power_ > 0;
    }

    // A change of volume or timing moves every weight alike, so it can be measured from all bins at once,
    // far sooner than each weight would learn it.
    Fit fit_gain_and_lag() {
        Fit lag;
        gain_.sum *= kGainMemory;
        gain_.weight *= kGainMemory;
        for (size_t k = 1; k < std::min(fft_.bins, 2 * speech_bins_); ++k) {
            const float re = heard_spectrum_.re[k] - error_.re[k], im = heard_spectrum_.im[k] - error_.im[k];
            noise_[k] += 0.3f * (error_.power(k) - noise_[k]);
            const double trust = 1 / (noise_[k] + 1e-12),
                         radians = 2e-6 * kPi * bin_hz_ * static_cast<double>(k);
            const double power = trust * (re * re + im * im);
            gain_.sum += trust * (error_.re[k] * re + error_.im[k] * im);
            gain_.weight += power;
            lag.sum += trust * radians * (error_.re[k] * im - error_.im[k] * re);
            lag.weight += power * radians * radians;
        }
        const bool certain = gain_.sum * gain_.sum > kGainSigmas * kGainSigmas * gain_.weight;
        if (certain && std::abs(gain_.sum) > kLeastGainChange * gain_.weight) {
            const auto gain = static_cast<float>(std::clamp(1 + gain_.sum / gain_.weight, 0.5, 2.0));
            main_.scale(gain);
            gain_ = {};
        }
        return lag;
    }

    void compare_filters() {
        if (shadow_lead_db_ > kShadowWinsDb) {
            main_.copy_weights(shadow_);
            main_.raise_variance(0.3f * path_power() * db_to_power(-std::max(0.0f, benefit_db_)));
            shadow_lead_db_ = 0;
            changed_ = true;
        } else if (shadow_lead_db_ < -kShadowLosesDb) {
            shadow_.copy_weights(main_);
            shadow_lead_db_ = 0;
        }
    }

    BlockFft& fft_;
    double bin_hz_;
    size_t speech_bins_;
    KalmanFilter main_, shadow_;
    std::vector<float> heard_, echo_, scratch_;
    std::array<std::vector<float>, 2> first_taps_;
    Spectrum heard_spectrum_, error_, shadow_error_;
    std::vector<float> noise_;
    Fit gain_;
    float heard_power_ = 0, played_power_ = 0, benefit_db_ = 0, shadow_lead_db_ = 0;
    int fresh_ = 0;
    bool changed_ = false;
};

}  // namespace dp::echo
