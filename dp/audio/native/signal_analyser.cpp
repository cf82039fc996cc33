#include "signal_analyser.h"

#include <optional>

#include "dsp/fft.h"
#include "dsp/loudness_meter.h"
#include "platform.h"

struct dp_analyser {
    static constexpr double kWindowSeconds = 0.08, kOldestSeconds = 0.1;

    explicit dp_analyser(uint32_t rate)
        : rate(rate),
          oldest(dp::frames_in(kOldestSeconds, rate)),
          window(dp::frames_in(kWindowSeconds, rate)),
          mono(window.size() + oldest),
          fft(padded(window.size())),
          signal(fft.size()),
          real(fft.bins()),
          imaginary(fft.bins()) {
        // A Hann window, scaled so that a sine reads as its amplitude.
        const auto length = static_cast<double>(window.size());
        for (size_t i = 0; i < window.size(); ++i) {
            const double turn = 2 * dp::kPi * static_cast<double>(i) / length;
            window[i] = static_cast<float>(2 * (1 - std::cos(turn)) / length);
        }
    }

    // The FFT's size: at least twice the window, so that a tone between two bins does not read low.
    static size_t padded(size_t length) {
        size_t size = 2;
        while (size < 2 * length) size *= 2;
        return size;
    }

    uint32_t rate, oldest;
    std::vector<float> window;
    dp::History mono;
    dp::RealFft fft;
    std::vector<float> signal, real, imaginary;
    std::optional<dp::LoudnessMeter> loudness;
};

dp_analyser* dp_analyser_new(uint32_t rate, const double* weighting) {
    auto* analyser = new dp_analyser(rate);
    if (weighting) analyser->loudness.emplace(rate, weighting);
    return analyser;
}

void dp_analyser_free(dp_analyser* analyser) { delete analyser; }

void dp_analyser_reset(dp_analyser* analyser) {
    analyser->mono.fill(0);
    if (analyser->loudness) analyser->loudness->reset();
}

dp_analysis dp_analyser_update(dp_analyser* analyser, dp_ring* ring) {
    const dp::FlushDenormals flush;
    constexpr uint32_t kChunk = 512;
    float samples[2 * kChunk], peak = 0;
    double energy = 0;
    uint64_t lost = 0, total = 0;
    for (uint32_t frames = kChunk; frames == kChunk; total += frames) {
        frames = dp_ring_pull(ring, samples, kChunk, &lost);
        for (size_t i = 0; i < frames; ++i) {
            // A plugin may give anything, and one NaN would stay in the weighting filters for good.
            const bool sound = std::abs(samples[2 * i]) + std::abs(samples[2 * i + 1]) < 1e6f;
            const float left = sound ? samples[2 * i] : 0, right = sound ? samples[2 * i + 1] : 0;
            peak = std::max({peak, std::abs(left), std::abs(right)});
            energy += (left * left + right * right) / 2;
            analyser->mono.push((left + right) / 2);
            if (analyser->loudness) analyser->loudness->push(left, right);
        }
    }
    const auto mean_square = static_cast<float>(total ? energy / static_cast<double>(total) : 0);
    const auto& meter = analyser->loudness;
    if (!meter) return {peak, mean_square, 0, 0, 0};
    return {peak, mean_square, meter->momentary_power(), meter->average_power(), meter->true_peak()};
}

void dp_analyser_spectrum(dp_analyser* analyser, uint32_t age, const float* starts_hz, float* peaks,
                          uint32_t count) {
    const dp::FlushDenormals flush;
    const float* samples = analyser->mono.from(analyser->window.size() - 1 + std::min(age, analyser->oldest));
    for (size_t i = 0; i < analyser->window.size(); ++i)
        analyser->signal[i] = samples[i] * analyser->window[i];
    analyser->fft.forward(analyser->signal.data(), analyser->real.data(), analyser->imaginary.data());

    const size_t bins = analyser->fft.bins();
    const float bins_per_hz = static_cast<float>(analyser->fft.size()) / static_cast<float>(analyser->rate);
    const auto first_bin = [&](uint32_t band) {
        return band < count ? static_cast<size_t>(std::lround(starts_hz[band] * bins_per_hz)) : bins;
    };
    for (uint32_t band = 0; band < count; ++band) {
        const size_t first = first_bin(band), end = std::min(bins, std::max(first + 1, first_bin(band + 1)));
        float power = 0;
        for (size_t bin = first; bin < end; ++bin) {
            const float real = analyser->real[bin], imaginary = analyser->imaginary[bin];
            power = std::max(power, real * real + imaginary * imaginary);
        }
        peaks[band] = std::sqrt(power);
    }
}
