#pragma once

#include "api.h"
#include "dsp/rnnoise.h"

namespace dp {

// Decides, for each denoised frame, whether to let it out and what to put back.
//
// RNNoise's output is two frames behind its input, so every decision sees 20 ms ahead.
class VoiceJudge {
public:
    struct Verdict {
        bool open;       // The gate.
        bool consonant;  // Put back the treble.
        bool loud;       // Put back everything.
    };

    void reset() { *this = VoiceJudge(); }

    Verdict judge(const StereoFrame& newest, const StereoFrame& denoised, float voice,
                  const dp_denoise_args& args) {
        heard_ = {heard_[1], heard_[2], measure(newest)};
        const Sound& now = heard_[0];
        const Sound kept = measure(denoised);
        // The first frames hold a fade-in, which says nothing about the room.
        if (age_ < kWarmUpFrames) {
            ++age_;
        } else {
            floor_.power = std::max(kQuietest, std::min(now.power, floor_.power * kFloorRise));
            floor_.treble = std::max(kQuietest, std::min(now.treble, floor_.treble * kFloorRise));
        }

        const bool voiced = voice > args.voice_threshold;
        const bool hissing = args.keep_onsets && is_hiss(voiced);
        const bool consonant = hissing && kept.treble < now.treble / 2;
        // The network passes the start of a word some frames before it calls it voice.
        const bool passed = args.keep_onsets && kept.power > now.power / 4 && now.power > 2 * floor_.power;

        const float loud_from = std::clamp(floor_.power * kClearOfFloor, db_to_power(-45), db_to_power(-30));
        hold(loud_for_, args.keep_loud && std::max(now.power, heard_[1].power) > loud_from, kLoudFrames);
        hold(open_for_, voiced || consonant || passed, kOpenFrames);
        return {open_for_ > 0 || !args.gate, consonant, loud_for_ > 0};
    }

private:
    static constexpr uint32_t kWarmUpFrames = 10, kOpenFrames = 30, kLoudFrames = 15, kLongestHissFrames = 25;
    static constexpr uint32_t kParts = 4;
    static constexpr float kQuietest = 1e-9f, kFloorRise = 1.014f;  // -90 dB, and 6 dB a second.
    static constexpr float kClearOfFloor = 20;

    struct Sound {
        float power = 0, treble = 0;
        bool even = false;  // No part of the frame stands out, as a click would.
    };

    static Sound measure(const StereoFrame& frame) {
        Sound sound;
        std::array<float, kParts> parts{};
        for (const Frame& side : frame) {
            Frame slope{};
            for (uint32_t i = 1; i < kFrame; ++i) slope[i] = side[i] - side[i - 1];
            sound.power += dot(side.data(), side.data(), kFrame) / (2 * kFrame);
            for (uint32_t part = 0; part < kParts; ++part) {
                const float* start = &slope[part * (kFrame / kParts)];
                parts[part] += dot(start, start, kFrame / kParts) / (2 * kFrame);
            }
        }
        for (const float part : parts) sound.treble += part;
        sound.even = *std::max_element(parts.begin(), parts.end()) < 0.6f * sound.treble;
        return sound;
    }

    static void hold(uint32_t& remaining, bool renew, uint32_t frames) {
        remaining = renew ? frames : remaining - (remaining > 0);
    }

    // RNNoise takes an s or an f next to silence for noise. Unlike a key click, such a sound is even
    // and does not die away. Unlike a fan, it is brief.
    bool is_hiss(bool voiced) {
        const auto& [now, next, last] = heard_;
        const bool clear = now.treble > floor_.treble * kClearOfFloor;
        hiss_for_ = clear && !voiced ? std::min(hiss_for_ + 1, kLongestHissFrames) : 0;
        const bool lasting =
            next.treble > now.treble / 2 && last.treble > std::max(now.treble, next.treble) / 2.5f;
        return clear && lasting && next.even && hiss_for_ < kLongestHissFrames;
    }

    std::array<Sound, 3> heard_{};
    Sound floor_{1, 1};
    uint32_t age_ = 0, open_for_ = 0, loud_for_ = 0, hiss_for_ = 0;
};

}  // namespace dp
