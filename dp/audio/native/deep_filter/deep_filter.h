// DeepFilterNet3 on one channel: the short-time spectrum, the network's features, and its filters applied.
#pragma once

#include "deep_filter/network.h"
#include "deep_filter/quiet_lift.h"
#include "dsp/fft.h"
#include "dsp/pitch_predictor.h"

namespace dp::deep_filter {

struct Setting {
    const Weights& weights;
    // The network looks two hops ahead. Each predicted hop saves 10 ms of delay and costs one more pass.
    uint32_t predicted_hops;

    uint32_t delay_frames() const { return 1 + kLookAhead - predicted_hops; }
};

class DeepFilter {
public:
    explicit DeepFilter(const Setting& setting)
        : network_(setting.weights), predicted_hops_(setting.predicted_hops) {
        for (size_t i = 0; i < kWindow; ++i) {  // The Vorbis window.
            const double sine = std::sin(kPi * (static_cast<double>(i) + 0.5) / kWindow);
            window_[i] = static_cast<float>(std::sin(kPi / 2 * sine * sine));
        }
    }

    void reset() {
        state_ = fresh_;
        predictor_.reset();
        overlap_ = {};
        silent_for_ = kSilentFrames;
    }

    void copy_state(const DeepFilter& from) {
        state_ = from.state_;
        predictor_ = from.predictor_;
        overlap_ = from.overlap_;
        silent_for_ = from.silent_for_;
    }

    // `out` is from Setting::delay_frames() earlier. Returns the probability that it is voice.
    float process(const Frame& in, Frame& out) {
        Frame bounded;  // An overflow would stay in the state for good. The clamp also replaces NaN.
        for (size_t i = 0; i < kFrame; ++i) bounded[i] = std::max(-kLoudest, std::min(kLoudest, in[i]));
        // Digital silence would drag the running means far below any room that the network has heard.
        const float power = dot(bounded.data(), bounded.data(), kFrame) / kFrame;
        silent_for_ = power < kSilence ? std::min(silent_for_ + 1, kSilentFrames) : 0;
        if (silent_for_ == kSilentFrames) {
            out = {};
            return 0;
        }

        state_.lift.hear(power);
        advance(state_, bounded.data());
        const State& latest = predicted_hops_ ? predict(bounded) : state_;
        network_.decode(latest.network, estimate_);
        synthesise(latest, out);
        return 1 / (1 + std::exp((kEvenOddsDb - estimate_.snr_db) / kOddsStepDb));
    }

    void work_ahead() { network_.work_ahead(state_.network); }

private:
    static constexpr size_t kWindow = 2 * kFrame, kBins = kFrame + 1;
    // Equal steps on the ERB scale, but never narrower than two bins.
    static constexpr uint8_t kBandWidths[kBands] = {2,  2,  2,  2,  2,  2,  2,  2,  2,  2,  2,
                                                    2,  2,  5,  5,  7,  7,  8,  10, 12, 13, 15,
                                                    18, 20, 24, 28, 31, 37, 42, 50, 56, 67};
    static constexpr float kMeanRate = 0.01f;  // The running means forget in about a second.
    static constexpr float kLoudest = 100, kSilence = 1e-14f;
    static constexpr uint32_t kSilentFrames = kTaps + 3;  // By then the filters and the overlap are empty.
    // From the estimated SNR to a voice probability.
    static constexpr float kEvenOddsDb = -4, kOddsStepDb = 2;

    struct Spectrum {
        float real[kBins], imaginary[kBins];
    };

    static float first_magnitude(size_t bin) {
        return 1e-3f - 9e-4f * static_cast<float>(bin) / (kFilterBins - 1);
    }

    struct State {
        State() {
            for (size_t i = 0; i < kBands; ++i) mean_db[i] = -60 - 30 * static_cast<float>(i) / (kBands - 1);
            for (size_t i = 0; i < kFilterBins; ++i) mean_magnitude[i] = first_magnitude(i);
        }

        const Spectrum& spectrum(size_t age) const { return spectra[(newest + kTaps - age) % kTaps]; }

        Frame last_input{};
        std::array<Spectrum, kTaps> spectra{};
        size_t newest = 0;
        float mean_db[kBands], mean_magnitude[kFilterBins];
        float first_share = 1;  // The share of each running mean that is still its starting value.
        QuietLift lift;
        Features features;
        NetworkState network;
    };

    void advance(State& state, const float* frame) {
        float windowed[kWindow];
        for (size_t i = 0; i < kFrame; ++i) {
            windowed[i] = state.last_input[i] * window_[i] * (1.0f / kWindow);
            windowed[kFrame + i] = frame[i] * window_[kFrame + i] * (1.0f / kWindow);
        }
        std::copy_n(frame, kFrame, state.last_input.begin());
        state.newest = (state.newest + 1) % kTaps;
        Spectrum& spectrum = state.spectra[state.newest];
        fft_.forward(windowed, spectrum.real, spectrum.imaginary);
        push_features(state, spectrum);
        network_.advance(state.network, state.features);
    }

    static void push_features(State& state, const Spectrum& spectrum) {
        float power[kBins];
        for (size_t bin = 0; bin < kBins; ++bin)
            power[bin] =
                spectrum.real[bin] * spectrum.real[bin] + spectrum.imaginary[bin] * spectrum.imaginary[bin];

        // Compute the features as if the input were louder by QuietLift's gain. The gain cancels out, except
        // against the floor, against the means' starting values, and in the bins, which grow with its root.
        state.first_share *= 1 - kMeanRate;
        const float gain = db_to_gain(state.lift.db()), floor = 1e-10f / (gain * gain);
        const float first_db = state.first_share * state.lift.db();
        const float first_excess = state.first_share * (gain - 1);

        for (size_t band = 0, bin = 0; band < kBands; ++band) {
            float sum = 0;
            for (const size_t end = bin + kBandWidths[band]; bin < end; ++bin) sum += power[bin];
            const float db = 10 * std::log10(sum / static_cast<float>(kBandWidths[band]) + floor);
            state.mean_db[band] += (db - state.mean_db[band]) * kMeanRate;
            float* frames = state.features.bands[band + 1];
            frames[0] = frames[1];
            frames[1] = frames[2];
            frames[2] = (db - state.mean_db[band] + first_db) / 40;
        }
        for (size_t bin = 0; bin < kFilterBins; ++bin) {
            state.mean_magnitude[bin] += (std::sqrt(power[bin]) - state.mean_magnitude[bin]) * kMeanRate;
            const float mean = gain * state.mean_magnitude[bin] - first_excess * first_magnitude(bin);
            const float scale = gain / std::sqrt(mean + 1e-14f);
            auto& frames = state.features.bins[bin + 1];
            for (size_t part = 0; part < 2; ++part) {
                frames[0][part] = frames[1][part];
                frames[1][part] = frames[2][part];
            }
            frames[2][0] = spectrum.real[bin] * scale;
            frames[2][1] = spectrum.imaginary[bin] * scale;
        }
    }

    // Runs a copy of the state on into guessed input, so that no guess affects a later frame.
    const State& predict(const Frame& newest) {
        predictor_.push(newest);
        const float* guess = predictor_.predict();
        // Finish the GRUs' recurrent products first: the guessed frame and the next real one both use them.
        while (network_.work_ahead(state_.network)) continue;
        ahead_ = state_;
        for (size_t hop = 0; hop < predicted_hops_; ++hop) advance(ahead_, guess + hop * kFrame);
        return ahead_;
    }

    void synthesise(const State& state, Frame& out) {
        Spectrum clean = state.spectrum(kLookAhead);
        for (size_t band = 0, bin = 0; band < kBands; ++band) {
            for (const size_t end = bin + kBandWidths[band]; bin < end; ++bin) {
                const float gain = bin < kFilterBins ? 0 : estimate_.gains[band];
                clean.real[bin] *= gain;
                clean.imaginary[bin] *= gain;
            }
        }
        for (size_t tap = 0; tap < kTaps; ++tap) {
            const Spectrum& noisy = state.spectrum(kTaps - 1 - tap);
            for (size_t bin = 0; bin < kFilterBins; ++bin) {
                const float* filter = &estimate_.filters[bin * kCoefficients + 2 * tap];
                clean.real[bin] += noisy.real[bin] * filter[0] - noisy.imaginary[bin] * filter[1];
                clean.imaginary[bin] += noisy.real[bin] * filter[1] + noisy.imaginary[bin] * filter[0];
            }
        }
        // Keep the overlap from the frame that was played, even a guessed one.
        // Redoing it from real input would leave a step in the output.
        float samples[kWindow];
        fft_.inverse(clean.real, clean.imaginary, samples);
        for (size_t i = 0; i < kFrame; ++i) {
            out[i] = overlap_[i] + samples[i] * window_[i];
            overlap_[i] = samples[kFrame + i] * window_[kFrame + i];
        }
    }

    Network network_;
    const uint32_t predicted_hops_;
    RealFft fft_{kWindow};
    std::array<float, kWindow> window_{};
    const State fresh_;  // Copied by reset(). A temporary is too large for an audio thread's stack.
    State state_, ahead_;
    PitchPredictor predictor_;
    Estimate estimate_{};
    Frame overlap_{};
    uint32_t silent_for_ = kSilentFrames;
};

}  // namespace dp::deep_filter
