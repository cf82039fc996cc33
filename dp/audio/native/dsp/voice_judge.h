#pragma once

#include "denoise.h"
#include "dsp/frame.h"
#include "dsp/sinc.h"

namespace dp {

// Decides, for each denoised frame, whether the gate opens and how much of the original is mixed back.
//
// A model's output is one to three frames behind its input, so every decision sees that far ahead.
class VoiceJudge {
public:
    struct Verdict {
        bool open;       // Open the gate.
        bool consonant;  // Mix back the original's treble.
        bool loud;       // Mix back all of the original.
    };

    // `silent_pauses` is for a model that leaves next to nothing of the noise between words.
    VoiceJudge(uint32_t delay_frames, bool silent_pauses)
        : delay_frames_(delay_frames), silent_pauses_(silent_pauses) {}

    void reset() { *this = VoiceJudge(delay_frames_, silent_pauses_); }

    // `original` is the input frame that `denoised` was made from.
    Verdict judge(const StereoFrame& newest, const StereoFrame& original, const StereoFrame& denoised,
                  float voice, const dp_denoise_args& args) {
        std::copy(heard_.begin() + 1, heard_.end(), heard_.begin());
        std::fill(heard_.begin() + delay_frames_, heard_.end(), measure(newest));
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
        learn_noise(now.treble, voiced);
        const bool hissing = args.keep_onsets && is_hiss(voiced);
        // An "f" fades before its vowel starts, and RNNoise would leave a hole between the two.
        const bool trailing = consonant_for_ > 0 && stands_clear(now);
        const bool consonant =
            (hissing || trailing) && kept.treble < now.treble / 2 && !has_pitch(original[0]);
        hold(consonant_for_, hissing && consonant, kTrailingFrames);
        // The network passes the start of a word some frames before it calls it voice.
        const bool passed = args.keep_onsets && kept.power > now.power / 4 && now.power > 2 * floor_.power;
        // In a pause within a sentence, even faint output from the model is likely to be the next word.
        hold(talking_for_, voiced && silent_pauses_, kLongestPauseFrames);
        const bool resuming = args.keep_onsets && talking_for_ > 0 && kept.power > now.power * kFaintest;

        const float loud_from = std::clamp(floor_.power * kClearOfFloor, db_to_power(-45), db_to_power(-30));
        hold(loud_for_, args.keep_loud && std::max(now.power, heard_[1].power) > loud_from, kLoudFrames);
        // An open gate needs less to stay open, so that it does not close on the quiet end of a phrase.
        const bool fading = args.keep_onsets && open_for_ > 0 && voice > args.voice_threshold / 2;
        hold(open_for_, voiced || fading || consonant || passed || resuming, kOpenFrames);
        return {open_for_ > 0 || !args.gate, consonant, loud_for_ > 0};
    }

private:
    static constexpr uint32_t kWarmUpFrames = 10, kOpenFrames = 30, kLoudFrames = 15, kLongestHissFrames = 25;
    static constexpr uint32_t kParts = 4, kMarginFrames = 20, kTrailingFrames = 5;
    static constexpr uint32_t kLongestPauseFrames = 150;
    static constexpr float kNoiseRate = 0.03f, kFaintest = 1e-4f;
    static constexpr float kSibilant = 0.25f;  // Treble over power, as for a tone at 3.9 kHz.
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

    // Whether the frame repeats at a pitch. That tells a bark or a baby's cry from a consonant's hiss.
    static bool has_pitch(const Frame& frame) {
        constexpr uint32_t kShortest = 40, kLongest = 232, kCompared = 240;  // 1,200 to 200 Hz.
        constexpr float kLikeness = 0.6f;
        Frame slope{};
        for (uint32_t i = 1; i < kFrame; ++i) slope[i] = frame[i] - frame[i - 1];
        const float* first = slope.data();
        const float energy = dot(first, first, kCompared);
        for (const float* later = first + kShortest; later <= first + kLongest; ++later) {
            const float product = dot(first, later, kCompared);
            if (product > kLikeness * std::sqrt(energy * dot(later, later, kCompared))) return true;
        }
        return false;
    }

    static void hold(uint32_t& remaining, bool renew, uint32_t frames) {
        remaining = renew ? frames : remaining - (remaining > 0);
    }

    // Averages the treble of frames that had no voice for kMarginFrames on either side. `floor_` is not
    // enough: it is the quietest that the room gets, and a dog or a street is mostly far above it.
    void learn_noise(float treble, bool voiced) {
        unvoiced_for_ = voiced ? 0 : std::min(unvoiced_for_ + 1, 2 * kMarginFrames);
        float& oldest = recent_treble_[next_recent_];
        if (unvoiced_for_ == 2 * kMarginFrames) noise_treble_ += (oldest - noise_treble_) * kNoiseRate;
        oldest = treble;
        next_recent_ = (next_recent_ + 1) % kMarginFrames;
    }

    bool stands_clear(const Sound& sound) const {
        return sound.treble > std::max(floor_.treble, noise_treble_) * kClearOfFloor;
    }

    // Whether this frame is an "s" or an "f", which RNNoise takes for noise next to silence.
    // Unlike a key click, such a sound is even and does not die away. Unlike a fan, it is brief.
    bool is_hiss(bool voiced) {
        const Sound &now = heard_[0], &next = heard_[1], &last = heard_[2];
        const bool clear = stands_clear(now);
        hiss_for_ = clear && !voiced ? std::min(hiss_for_ + 1, kLongestHissFrames) : 0;
        const bool lasting =
            next.treble > now.treble / 2 && last.treble > std::max(now.treble, next.treble) / 2.5f;
        // Once the network hears a voice it is right about everything but the sharpest sibilants.
        const bool sharp = !voiced || now.treble > now.power * kSibilant;
        return clear && sharp && lasting && next.even && hiss_for_ < kLongestHissFrames;
    }

    uint32_t delay_frames_;
    bool silent_pauses_;
    std::array<Sound, 4> heard_{};  // The input, from the frame that is going out onwards.
    Sound floor_{1, 1};
    std::array<float, kMarginFrames> recent_treble_{};
    float noise_treble_ = 0;
    uint32_t next_recent_ = 0, unvoiced_for_ = 0;
    uint32_t age_ = 0, open_for_ = 0, loud_for_ = 0, hiss_for_ = 0, consonant_for_ = 0, talking_for_ = 0;
};

}  // namespace dp
