import contextlib
import io
import os
import socket
import subprocess
import sys
import threading

import numpy as np
import pytest
import soundfile

from dp.audio.files import AudioFile, writer, writing
from dp.audio.inputs.player import FilePlayer
from dp.errors import DpError
from tests.support.media import encoded
from tests.support.sound import RATE, is_tone, noise, silence, tone
from tests.support.waiting import eventually

TONE = tone(2, 440)


@pytest.fixture
def read(tmp_path):
    def run(content, chosen=None, name="sound"):
        (tmp_path / name).write_bytes(content)
        with AudioFile(tmp_path / name, chosen) as file:
            audio = np.concatenate(list(file.pieces()))
            assert np.array_equal(np.concatenate(list(file.pieces(999))), audio)
            return audio, " ".join(file.remarks())

    return run


def by_libsndfile(audio, container="WAV", subtype="PCM_16", **options):
    soundfile.write(target := io.BytesIO(), audio, RATE, subtype, format=container, **options)
    return target.getvalue()


def assert_whole(audio, remarks, seconds=2):
    assert len(audio) / RATE == pytest.approx(seconds, abs=0.03 * seconds)
    assert is_tone(audio[-RATE // 2 : -RATE // 10], 440)
    assert not remarks


@pytest.mark.parametrize(
    ("container", "codec", "options"),
    [
        ("ipod", "aac", {}),
        ("ipod", "alac", {}),
        ("adts", "aac", {}),
        ("caf", "pcm_s24le", {}),
        ("ogg", "libopus", {}),
        ("webm", "libopus", {"piped": True}),
        ("flac", "flac", {"piped": True}),
        ("wav", "pcm_s16le", {"piped": True}),
        ("wav", "pcm_s16le", {"piped": True, "rf64": "always"}),
        ("aiff", "pcm_s16be", {"piped": True}),
        ("mp4", "aac", {"video": "mpeg4"}),
        ("mp4", "aac", {"video": "mpeg4", "piped": True, "movflags": "frag_keyframe+empty_moov"}),
        ("matroska", "aac", {"video": "mpeg4"}),
        ("flv", "aac", {"video": "flv"}),
        ("mpegts", "aac", {"video": "mpeg4"}),
    ],
)
def test_what_people_record_is_read_whole_under_a_wrong_name(read, container, codec, options):
    assert_whole(*read(encoded(TONE, container, codec, **options), name="sound.mp3"))


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW"])
def test_samples_are_exactly_libsndfiles(read, subtype):
    content = by_libsndfile(noise(0.1) * [1, -0.5], subtype=subtype)
    assert np.array_equal(read(content)[0], soundfile.read(io.BytesIO(content), dtype="float32")[0])


@pytest.mark.parametrize("loud_first", [True, False])
def test_a_vbr_mp3_with_no_length_header(read, loud_first):
    parts = [noise(1), silence(1)] if loud_first else [silence(1), noise(1)]
    content = by_libsndfile(np.concatenate([*parts, TONE]), "MP3", None, bitrate_mode="VARIABLE", compression_level=0.2)
    assert_whole(*read(content[content.index(content[:2], content.index(b"Xing")) :]), seconds=4)


def test_an_mp3_with_a_large_picture_and_padding(read):
    tag = b"ID3\3\0\0\1\0\0\0" + bytes(2**21)
    assert_whole(*read(tag + encoded(TONE, "mp3", "libmp3lame") + bytes(3000)))


@pytest.mark.parametrize("stated", [0, 40_000, 0x7FFFFFFF, 0xFFFFFFFF])
def test_a_wav_whose_length_is_wrong(read, stated):
    content = by_libsndfile(TONE)
    assert_whole(*read(content[:40] + stated.to_bytes(4, "little") + content[44:]))


def test_a_chunk_after_a_wavs_audio_is_not_played(read):
    assert len(read(by_libsndfile(TONE) + b"iXML\x40\0\0\0" + b"x" * 64)[0]) == len(TONE)


@pytest.mark.parametrize(
    ("container", "codec", "rate"), [("ogg", "libopus", RATE), ("mp3", "libmp3lame", RATE), ("adts", "aac", 22050)]
)
def test_files_that_were_joined(read, container, codec, rate):
    second = encoded(tone(2, 440, rate=rate)[:, : 2 if rate == RATE else 1], container, codec, rate)
    assert_whole(*read(encoded(TONE, container, codec) + second), seconds=4)


@pytest.mark.parametrize(("codec", "rate", "channels"), [("libopus", RATE, 1), ("flac", 22050, 2)])
def test_joined_ogg_files_may_differ_in_channels_rate_and_codec(read, codec, rate, channels):
    second = encoded(tone(2, 880, rate=rate)[:, :channels], "ogg", codec, rate)
    first = encoded(TONE, "ogg", "libopus")
    audio, remarks = read(first + second + first)
    assert len(audio) / RATE == pytest.approx(6, abs=0.05)
    assert not remarks
    for at_s, hz in [(1, 440), (3, 880), (5, 440)]:
        assert is_tone(audio[at_s * RATE :][: RATE // 2], hz)
    audio, remarks = read(first + second[:40])
    assert len(audio) / RATE == pytest.approx(2, abs=0.05)
    assert "ends early" in remarks


def test_a_gap_that_a_browser_left_is_kept_as_silence(read):
    assert_whole(*read(encoded(TONE, "webm", "libopus", gap_s=1)), seconds=3)


@pytest.mark.parametrize(
    ("container", "codec"), [("wav", "pcm_s16le"), ("flac", "flac"), ("mp3", "libmp3lame"), ("matroska", "aac")]
)
def test_a_file_that_was_cut_short_gives_what_it_has_and_says_so(read, container, codec):
    content = encoded(noise(2), container, codec)
    audio, remarks = read(content[: len(content) * 3 // 4])
    assert len(audio) / RATE == pytest.approx(1.5, abs=0.15)
    assert "ends early" in remarks


def test_an_ogg_file_that_ends_within_a_page_says_so(read):
    content = encoded(noise(3), "ogg", "libopus")
    assert "ends early" in read(content[: len(content) * 3 // 4])[1]
    assert not read(content + b"TAG" + bytes(125))[1]


def test_damage_in_the_last_ogg_page_is_reported(read):
    content = encoded(noise(2.5), "ogg", "libopus")
    assert "damaged" in read(content[:-600] + bytes(30) + content[-570:])[1]


@pytest.mark.parametrize(("container", "codec"), [("ogg", "libopus"), ("flac", "flac")])
def test_a_tag_at_the_end_is_not_damage(read, container, codec):
    content = encoded(TONE, container, codec, piped=True)
    assert_whole(*read(content + b"TAG" + b"A title".ljust(125, b"\0")), seconds=2)


@pytest.mark.parametrize(
    ("container", "codec"), [("ogg", "libopus"), ("flac", "flac"), ("mp3", "libmp3lame"), ("ipod", "aac")]
)
def test_damage_in_the_middle_is_reported_and_the_rest_is_read(read, container, codec):
    content = bytearray(encoded(np.concatenate([noise(4), TONE]), container, codec))
    start = len(content) // 3
    content[start : start + 4000] = np.random.default_rng(0).bytes(4000)
    audio, remarks = read(content)
    assert is_tone(audio[-RATE // 2 : -RATE // 10], 440)
    assert "damaged" in remarks


@pytest.mark.parametrize(
    ("layout", "channels", "used", "gains"),
    [
        ("5.1", 6, 0, [1, 0]),
        ("5.1", 6, 2, [0.707, 0.707]),
        ("5.1", 6, 5, [0, 0.707]),
        ("7.1", 8, 6, [0.707, 0]),
        (None, 4, 1, [0, 1]),
        (None, 12, 11, [0.707, 0.707]),
    ],
)
def test_surround_is_mixed_down_and_no_channel_is_lost(read, layout, channels, used, gains):
    audio = np.zeros((4800, channels))
    audio[:, used] = 0.5
    heard, remarks = read(encoded(audio, "flac", "flac", layout=layout) if layout else by_libsndfile(audio))
    assert heard[1000] / 0.5 == pytest.approx(gains, abs=1e-3)
    assert not remarks


def test_channels_can_be_chosen(read):
    content = by_libsndfile(np.tile([0.1, 0.2, 0.3, 0.4], (100, 1)))
    assert read(content, [3])[0][0] == pytest.approx([0.3, 0.3], abs=1e-4)
    assert read(content, [4, 1])[0][0] == pytest.approx([0.4, 0.1], abs=1e-4)
    with pytest.raises(DpError, match="has no channel 5: it has 4"):
        read(content, [5])


@pytest.mark.parametrize(
    ("chosen", "heard", "notice"),
    [((1, 2), [0.312, 0.412], ""), ((3,), [0.3, 0.3], "plays 3"), ((9,), [0.312, 0.412], "no channel 9")],
)
def test_a_file_input_follows_the_choice_of_channels(tmp_path, chosen, heard, notice):
    soundfile.write(tmp_path / "in.wav", np.tile([0.1, 0.2, 0.3], (RATE, 1)), RATE)
    told = []
    with contextlib.closing(FilePlayer(tmp_path / "in.wav", RATE, told.append, chosen)) as player:
        frame = eventually(lambda: player.ring.pull(1))
    player.wait_closed()
    assert np.frombuffer(frame, np.float32) == pytest.approx(heard, abs=1e-3)
    assert [notice in each.text for each in told] == [True] * bool(notice)


def test_sound_tracks_that_are_not_used_are_mentioned(read):
    assert "2 sound tracks" in read(encoded(TONE, "matroska", "flac", tracks=2))[1]


def test_a_video_with_no_sound(read):
    with pytest.raises(DpError, match="no sound track"):
        read(encoded(TONE, "mp4", "aac", video="mpeg4", tracks=0))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.ffconcat", "ffconcat version 1.0\nfile {}\n"),
        ("list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{}\n#EXT-X-ENDLIST\n"),
    ],
)
def test_a_playlist_opens_no_other_file_and_no_connection(read, tmp_path, monkeypatch, name, text):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.aac").write_bytes(encoded(TONE, "adts", "aac"))
    with socket.create_server(("127.0.0.1", 0)) as server:
        for entry in ("other.aac", f"http://127.0.0.1:{server.getsockname()[1]}/other.aac"):
            with pytest.raises(DpError, match="it is not a"):
                read(text.format(entry).encode(), name=name)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_pipe_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[encoded(TONE, "flac", "flac", piped=True)], daemon=True).start()
    with AudioFile(pipe) as file:
        assert_whole(np.concatenate(list(file.pieces())), file.remarks())


def test_a_wav_that_outgrows_its_format_becomes_rf64_and_loses_nothing(tmp_path, monkeypatch):
    for name, limit in (("small.wav", 2**30), ("large.wav", 200_000)):
        monkeypatch.setattr(writer, "WAV_LIMIT_BYTES", limit)
        with writing(tmp_path / name, RATE) as write:
            for piece in np.array_split(TONE, 10):
                write(piece)
    assert {path.name: soundfile.info(path).format for path in tmp_path.iterdir()} == {
        "small.wav": "WAV",
        "large.wav": "RF64",
    }
    assert np.array_equal(soundfile.read(tmp_path / "large.wav")[0], soundfile.read(tmp_path / "small.wav")[0])


def test_no_decoder_is_loaded_until_a_file_is_opened():
    code = "import sys, dp.audio.engine, dp.audio.soundboard.decoding; print({'av', 'soundfile'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
