#pragma once

#include <numeric>

#include "dsp/history.h"
#include "dsp/units.h"

namespace dp {

// Estimates how loud the speaker is, from 100 ms blocks of speech. Levels are in dB of the blocks' power.
//
// Each second of speech (a phrase) is compared with the level so far. A phrase near it is averaged in, which
// follows a speaker who leans back. A phrase far above is a shout, and one far below is someone in the
// background. Both are left out until they have lasted long enough to be the speaker's new level.
class SpeakerLevel {
public:
    // Takes in one block of speech. `lively` is false for steady sound, which does not add to `trust_`.
    // Returns whether the block was typical of the speaker.
    bool hear(float power, bool lively) {
        phrase_.push(power);
        const float phrase_db = phrase_.mean_db(), block_db = power_to_db(power);
        if (window_.count() < kPhraseBlocks) {
            restart(phrase_db, phrase_.count());
            usual_db_ = phrase_db;
            trust_ += lively;
            return true;
        }
        if (has_returned(block_db, phrase_db)) {
            phrase_.fill(usual_db_, kPhraseBlocks);
            raised_blocks_ = std::max(raised_blocks_, kBriefBlocks / 2.0f);  // A return is confirmed sooner.
            return jump(usual_db_);
        }
        if (jump_was_brief(phrase_db)) return undo_jump();
        if (phrase_db > level_db_ + kShoutDb) return hear_louder(power, block_db);
        louder_.clear();
        // The threshold has hysteresis, and does not at once sink with the level. Otherwise a television's
        // loudest phrases would let in the rest.
        const float reference_db = std::clamp(usual_db_, level_db_, level_db_ + kUsualReachDb);
        if (has_moved_away(power, phrase_db, reference_db)) return move_away();
        const float gate_db = quieter_blocks_ >= kPhraseBlocks ? kForegroundDb : kBackgroundDb;
        if (phrase_db < reference_db - gate_db) return hear_quieter(power);
        if (quieter_blocks_ >= kPhraseBlocks) {
            // The phrase is still mostly background, so it starts afresh.
            phrase_.fill(std::max(phrase_db, level_db_ - kUsualReachDb), kPhraseBlocks);
        }
        learn(phrase_db, lively);
        return phrase_db < level_db_ + kMostRiseDb;
    }

    // Call on unmute. The next voice is then taken for the speaker's, whatever its level.
    void expect_speaker() {
        doubt_ = kPhraseBlocks;
        quieter_blocks_ = 0;
        quieter_.clear();
    }

    float db() const { return level_db_; }
    // How many blocks the estimate rests on since it last jumped, up to the length of the window.
    uint32_t blocks() const { return window_.count(); }
    bool has_heard_speech() const { return trust_ >= kTrustedBlocks; }
    bool is_certain() const { return has_heard_speech() && !doubt_ && level_db_ < kOverloadDb; }

private:
    static constexpr uint32_t kPhraseBlocks = 10, kWindowBlocks = 80, kTrustedBlocks = 25;
    static constexpr uint32_t kShoutBlocks = 16, kFewBlocks = 3, kBriefBlocks = 50, kMovedBlocks = 60;
    static constexpr uint32_t kPatiencePerTrust = 5, kMostTrust = 200, kLeastPatience = 15;
    static constexpr float kShoutDb = 7, kMostRiseDb = 4.5f, kBackgroundDb = 11, kForegroundDb = 8;
    static constexpr float kUsualReachDb = 3, kAwayDb = 5, kReturnDb = 14;
    static constexpr float kUsualFallDb = 0.005f, kUsualSmoothing = 0.02f, kForgiveness = 0.15f;
    static constexpr float kOverloadDb = -12;  // A microphone this hot is about to be turned down.

    // The mean of the latest powers.
    class Average {
    public:
        explicit Average(uint32_t length) : length_(length), powers_(length) {}

        void push(float power) {
            powers_.push(power);
            count_ = std::min(count_ + 1, length_);
        }
        void fill(float db, uint32_t count) {
            powers_.fill(db_to_power(db));
            count_ = count;
        }
        void clear() { count_ = 0; }
        uint32_t count() const { return count_; }
        float mean_db() const { return mean_db(count_, 0); }
        float mean_db(uint32_t blocks, uint32_t blocks_ago) const {
            const float* end = powers_.end() - blocks_ago;
            return power_to_db(std::accumulate(end - blocks, end, 0.0) / blocks);
        }

    private:
        uint32_t length_, count_ = 0;
        History powers_;
    };

    void learn(float phrase_db, bool lively) {
        window_.push(db_to_power(std::min(phrase_db, level_db_ + kMostRiseDb)));
        level_db_ = window_.mean_db();
        earlier_levels_.push(level_db_);
        const float pull = (level_db_ - usual_db_) * kUsualSmoothing;
        usual_db_ = has_heard_speech() ? usual_db_ + std::max(pull, -kUsualFallDb) : level_db_;
        trust_ = std::min(trust_ + lively, kMostTrust);
        doubt_ -= doubt_ > 0;
        raised_blocks_ = may_undo_jump() ? raised_blocks_ + 1 : std::max(0.0f, raised_blocks_ - kForgiveness);
        if (raised_blocks_ >= kBriefBlocks) before_ = {};
        quieter_blocks_ = 0;
        quieter_.clear();
    }

    bool hear_louder(float power, float block_db) {
        // The phrase stays loud for a second after a shout has ended, so only loud blocks count.
        if (block_db < level_db_ + kMostRiseDb) return false;
        louder_.push(power);
        const bool lasting = louder_.count() >= (has_heard_speech() ? kShoutBlocks : kFewBlocks);
        return lasting && jump(phrase_.mean_db());
    }

    // Handles a quiet block. The longer the speaker was heard, the longer a quieter voice needs to take over.
    bool hear_quieter(float power) {
        quieter_.push(power);
        // Undo the last second of learning, whose phrases already included some of the background.
        if (quieter_.count() == kPhraseBlocks && window_.count() > 2 * kPhraseBlocks) {
            level_db_ = std::max(level_db_, *earlier_levels_.begin());
            window_.fill(level_db_, window_.count());
        }
        const uint32_t patience = is_certain() ? kPatiencePerTrust * trust_ : kLeastPatience;
        if (++quieter_blocks_ < patience) return false;
        if (!is_certain()) usual_db_ = quieter_.mean_db();
        return jump(quieter_.mean_db());
    }

    // Whether the speaker has moved away. Telling that from a background voice takes several seconds.
    bool has_moved_away(float power, float phrase_db, float reference_db) {
        away_.push(power);
        if (phrase_db > reference_db - kUsualReachDb) away_.clear();
        if (away_.count() < kMovedBlocks || away_.mean_db() > level_db_ - kMostRiseDb) return false;
        // A few of the speaker's own words, at either end of a stretch of background, can lift its mean.
        const uint32_t half = away_.count() / 2;
        const float quieter_half_db = std::min(away_.mean_db(half, 0), away_.mean_db(half, half));
        return std::min(away_.mean_db(), quieter_half_db + 1) > reference_db - kBackgroundDb;
    }

    bool move_away() {
        restart(away_.mean_db(), away_.count());
        return false;
    }

    // Whether the speaker is back at the usual level, after the estimate had followed something quieter.
    bool has_returned(float block_db, float phrase_db) const {
        if (level_db_ > usual_db_ - kAwayDb) return false;
        return block_db > std::max(level_db_ + kReturnDb, usual_db_) ||
               phrase_db > std::max(level_db_ + kShoutDb, usual_db_ - kAwayDb);
    }

    bool may_undo_jump() const {
        return before_.trust >= kTrustedBlocks && level_db_ > before_.db + kShoutDb;
    }

    // Whether the last jump up was only a long shout or a laugh, and the voice is as it was before.
    bool jump_was_brief(float phrase_db) const {
        return may_undo_jump() && phrase_db < std::min(before_.db + kMostRiseDb, level_db_ - kShoutDb);
    }

    bool jump(float to_db) {
        // A shout that swells makes several jumps, and all are undone together.
        if (!may_undo_jump()) before_ = {level_db_, usual_db_, trust_};
        if (to_db < level_db_) before_ = {};
        restart(to_db, kPhraseBlocks);
        trust_ = std::min(trust_, kTrustedBlocks);
        return false;
    }

    bool undo_jump() {
        restart(before_.db, kPhraseBlocks);
        usual_db_ = before_.usual_db;
        trust_ = before_.trust;
        before_ = {};
        return false;
    }

    void restart(float db, uint32_t blocks) {
        level_db_ = db;
        earlier_levels_.fill(db);
        window_.fill(db, blocks);
        louder_.clear();
        away_.clear();
        quieter_.clear();
        quieter_blocks_ = 0;
    }

    struct Estimate {
        float db = 0, usual_db = 0;
        uint32_t trust = 0;
    };

    Average phrase_{kPhraseBlocks}, window_{kWindowBlocks}, louder_{kShoutBlocks}, quieter_{kWindowBlocks};
    Average away_{kWindowBlocks};  // All speech since the last phrase at the speaker's level.
    History earlier_levels_{kPhraseBlocks};
    float level_db_ = -100;
    float usual_db_ = -100;  // The level over minutes. It falls by no more than 3 dB a minute.
    Estimate before_;        // From before the last jump.
    uint32_t trust_ = 0;     // Blocks of speech that agreed with the level.
    uint32_t doubt_ = 0;     // Blocks that must still agree with the level after an unmute.
    uint32_t quieter_blocks_ = 0;
    // Recent blocks spent at a raised level that could still turn out to be a laugh. Once there are
    // kBriefBlocks, the loud voice is the speaker, and the quieter one was background, such as a television.
    float raised_blocks_ = 0;
};

}  // namespace dp
