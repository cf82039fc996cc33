#pragma once

#include <algorithm>
#include <vector>

#include "dsp/fft.h"

namespace dp::echo {

struct Spectrum {
    explicit Spectrum(size_t bins) : re(bins), im(bins) {}

    float power(size_t bin) const { return re[bin] * re[bin] + im[bin] * im[bin]; }

    void clear() {
        std::fill(re.begin(), re.end(), 0.0f);
        std::fill(im.begin(), im.end(), 0.0f);
    }

    std::vector<float> re, im;
};

// The transforms of overlap-save convolution, which span two blocks. A round trip has unit gain.
class BlockFft {
public:
    explicit BlockFft(uint32_t rate)
        : block(block_at(rate)),
          bins(std::min<size_t>(block, 2 * block * kHighestHz / rate) + 1),
          fft_(2 * block),
          samples_(2 * block),
          full_(block + 1) {}

    // Either block may be null, which stands for silence.
    void forward(const float* first, const float* second, Spectrum& spectrum) {
        float* half = samples_.data();
        for (const float* source : {first, second}) {
            half = source ? std::copy_n(source, block, half) : std::fill_n(half, block, 0.0f);
        }
        fft_.forward(samples_.data(), full_.re.data(), full_.im.data());
        std::copy_n(full_.re.begin(), bins, spectrum.re.begin());
        std::copy_n(full_.im.begin(), bins, spectrum.im.begin());
    }

    // Writes the first (0) or second (1) block of the signal.
    void inverse(const Spectrum& spectrum, size_t half, float* samples) {
        full_.clear();
        std::copy_n(spectrum.re.begin(), bins, full_.re.begin());
        std::copy_n(spectrum.im.begin(), bins, full_.im.begin());
        fft_.inverse(full_.re.data(), full_.im.data(), samples_.data());
        const float scale = 0.5f / static_cast<float>(block);
        for (size_t i = 0; i < block; ++i) samples[i] = samples_[half * block + i] * scale;
    }

    const size_t block;  // 10.5 to 14 ms.
    const size_t bins;   // At high rates, ultrasound is left out.

private:
    static constexpr size_t kHighestHz = 24000;

    static size_t block_at(uint32_t rate) {
        for (size_t scale = 8;; scale *= 2) {
            for (const size_t factor : {4, 5, 6}) {
                if (static_cast<double>(scale * factor) >= 0.0105 * rate) return scale * factor;
            }
        }
    }

    RealFft fft_;
    std::vector<float> samples_;
    Spectrum full_;
};

}  // namespace dp::echo
