#pragma once

#include "dsp/echo/harm_detector.h"
#include "dsp/echo/whitener.h"
#include "dsp/ramp.h"

namespace dp::echo {

// Decides how much of the predicted echo to subtract. It takes some milliseconds to be sure that a prediction
// is wrong, so it looks ahead, and withdraws the prediction from where it began to be.
class Subtractor {
public:
    // At most 10 ms, in the multiples of 8 that the whitener needs.
    static uint32_t lookahead_at(uint32_t rate) { return rate / 800 * 8; }

    explicit Subtractor(uint32_t rate)
        : lookahead_(lookahead_at(rate)),
          fade_(frames_in(kFadeSeconds, rate)),
          heard_(lookahead_ + 1),
          left_(lookahead_ + 1),
          harmed_(lookahead_ + 1),
          whitener_(lookahead_),
          detector_(rate) {}

    // The prediction is not used at all until it has made the microphone quieter on average.
    void judge(float benefit_db) {
        helping_ = benefit_db > (helping_ ? 0.0f : 1.0f);
        if (!helping_) detector_.start_probation();
    }

    // Takes the newest frame. Returns what to subtract from the one that came a lookahead before it.
    float amount(float heard, float echo) {
        heard_.push(heard);
        left_.push(heard - echo);
        if (++newest_ == harmed_.size()) newest_ = 0;
        if (++since_fit_ == lookahead_ / kFitsPerLookahead) fit_whitener();
        const uint32_t harmed =
            detector_.add({heard, heard - echo}, {whitener_.apply(heard_), whitener_.apply(left_)});
        harmed_at(0) = false;
        for (size_t age = 0; age < std::min<size_t>(harmed, harmed_.size()); ++age) harmed_at(age) = true;
        return fade(heard_.at(lookahead_), heard_.at(lookahead_) - left_.at(lookahead_));
    }

    bool helping() const { return helping_; }

    void reset() {
        heard_.fill(0);
        left_.fill(0);
        std::fill(harmed_.begin(), harmed_.end(), false);
        detector_.reset();
        last_ = 0;
    }

private:
    static constexpr double kFadeSeconds = 0.002;
    static constexpr float kSmoother = 2;  // A cut replaces a fade that would make this many times its step.
    static constexpr float kCeiling = 3;   // On what a fade subtracts, over the microphone's peak meanwhile.
    // A whitener that still fits the last consonant raises false alarms at the start of a vowel.
    static constexpr size_t kFitsPerLookahead = 4;

    uint8_t& harmed_at(size_t age) { return harmed_[newest_ - age + (age > newest_ ? harmed_.size() : 0)]; }

    // The quieter signal is the nearer to the voice.
    void fit_whitener() {
        since_fit_ = 0;
        const float *heard = heard_.from(lookahead_ - 1), *left = left_.from(lookahead_ - 1);
        whitener_.fit(dot(left, left, lookahead_) < dot(heard, heard, lookahead_) ? left : heard);
    }

    float fade(float heard, float echo) {
        const bool harmed = harmed_at(lookahead_);
        if (harmed && share_.value() > 0) hurry_fade(heard, echo);
        share_.set_target(helping_ && !harmed ? 1.0f : 0.0f, fade_);
        const float amount = share_.next() * echo;
        last_ = heard - amount;
        return amount;
    }

    // When an echo stops dead, even a fade of its prediction is a click.
    void hurry_fade(float heard, float echo) {
        const float amount = share_.value() * echo;
        if (kSmoother * std::abs(heard - last_) < std::abs(heard - amount - last_)) return share_.jump(0);
        float peak = 0;
        for (size_t i = 0; i < fade_; ++i) peak = std::max(peak, std::abs(heard_.at(lookahead_ - i)));
        if (std::abs(amount) > kCeiling * peak) share_.jump(kCeiling * peak / std::abs(echo));
    }

    uint32_t lookahead_, fade_;
    History heard_, left_;
    std::vector<uint8_t> harmed_;  // A ring, with a flag for each frame in the histories.
    size_t newest_ = 0, since_fit_ = 0;
    Whitener whitener_;
    HarmDetector detector_;
    Ramp share_;
    float last_ = 0;  // The latest output.
    bool helping_ = false;
};

}  // namespace dp::echo
