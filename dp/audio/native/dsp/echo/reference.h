#pragma once

#include "dsp/echo/block_fft.h"
#include "dsp/history.h"
#include "dsp/sinc.h"

namespace dp::echo {

// One channel of what the loudspeakers play, delayed and resampled to line up with its echo, as the spectra
// of its latest blocks.
class Reference {
public:
    static constexpr size_t kTaps = 32;
    static constexpr double kShortestDelay = kTaps / 2.0 + 1;

    struct Block {
        Spectrum spectrum;  // Of this block and the one before it.
        std::vector<float> power;
        bool silent;
    };

    Reference(BlockFft& fft, size_t partitions, size_t longest_delay)
        : fft_(fft),
          history_(longest_delay + fft.block + kTaps),
          previous_(fft.block),
          current_(fft.block),
          blocks_(partitions, {Spectrum(fft.bins), std::vector<float>(fft.bins), true}) {}

    void push(float sample) {
        history_.push(sample);
        zeros_ = sample == 0 ? zeros_ + 1 : 0;
    }

    // Starts a block whose delay goes from `delay` to `delay + change` frames. As much of it as has been
    // played is read now, and the rest counts as silence until `read_late` brings it.
    void begin_block(double delay, double change) {
        delay_ = delay;
        step_ = 1 - change / static_cast<double>(fft_.block);
        early_ = std::min(fft_.block, static_cast<size_t>(std::max(0.0, delay - kShortestDelay - 1)));
        previous_.swap(current_);
        for (size_t i = 0; i < fft_.block; ++i) current_[i] = i < early_ ? read(i, 0) : 0;
        newest_ = (newest_ + blocks_.size() - 1) % blocks_.size();
        transform();
    }

    size_t early_frames() const { return early_; }

    // For frames from `early_frames` on, each after its `push`.
    float read_late(size_t frame) { return current_[frame] = read(frame, frame + 1); }

    void end_block() {
        if (early_ < fft_.block) transform();
    }

    const Block& block(size_t age) const { return blocks_[(newest_ + age) % blocks_.size()]; }

    void reset() {
        history_.fill(0);
        std::fill(current_.begin(), current_.end(), 0.0f);
        std::fill(previous_.begin(), previous_.end(), 0.0f);
        for (Block& block : blocks_) block.silent = true;
    }

private:
    static constexpr float kSilence = 1e-7f;

    float read(size_t frame, size_t pushed) const {
        const double age = delay_ - static_cast<double>(frame) * step_ + static_cast<double>(pushed) - 1;
        const size_t whole = static_cast<size_t>(age) + 1;
        if (zeros_ > whole + kTaps) return 0;
        return sinc_.at(history_.from(whole + kTaps / 2 - 1), static_cast<double>(whole) - age);
    }

    void transform() {
        const auto audible = [](float sample) { return std::abs(sample) > kSilence; };
        Block& block = blocks_[newest_];
        block.silent = std::none_of(current_.begin(), current_.end(), audible) &&
                       std::none_of(previous_.begin(), previous_.end(), audible);
        if (block.silent) return;
        fft_.forward(previous_.data(), current_.data(), block.spectrum);
        for (size_t k = 0; k < fft_.bins; ++k) block.power[k] = block.spectrum.power(k);
    }

    BlockFft& fft_;
    Sinc sinc_{kTaps, 0.5, 7, 128};
    History history_;
    std::vector<float> previous_, current_;
    std::vector<Block> blocks_;
    size_t newest_ = 0, early_ = 0;
    uint64_t zeros_ = 0;
    double delay_ = kShortestDelay, step_ = 1;
};

// Mid and side. The side of a mono reference is silent, and costs nothing.
using References = std::array<Reference, 2>;

}  // namespace dp::echo
