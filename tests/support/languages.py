"""What the window's and the remote's translation must both do."""

import re

MESSAGES = {
    "Audio is running again.": "오디오가 다시 동작합니다.",
    "There is nothing to undo": "실행 취소할 작업이 없습니다",
    "Track “Live” muted": "“Live” 트랙 음소거",
    "“Filter” switched off": "“Filter” 끔",
    "Filter switched off": "필터 끔",
    "Parametric EQ: Band 3 type set to Notch": "파라메트릭 EQ의 밴드 3 종류 설정: 노치",
    "Equaliser: Peak 1 gain set to 5 dB": "이퀄라이저의 피크 1 게인 설정: 5 dB",
    "Ceiling set to -1.0 dB": "상한 설정: -1.0 dB",
    "Ratio must be between 1 and 20:1": "비율 값은 1~20:1 사이여야 합니다",
    "Slot Auto chosen": "자동 슬롯 선택",
    "To Main output, OBS": "송출 중: 메인 출력, OBS",
    "Recording stopped. Cannot write Live: Full.": "녹음이 멈췄습니다. Live에 쓸 수 없습니다: Full.",
    "Audio is running again. Something new.": "오디오가 다시 동작합니다. Something new.",
    "x" * 5000: "x" * 5000,
}
# Names, units and commands, which stay as they are in Korean.
UNTRANSLATED = re.compile(
    r"`.*?`|dp Microphone|dp Stream|dp recordings|Stream Deck|DirectPipe|DeepFilterNet3|RNNoise|WebSocket|Discord|"
    r"PipeWire|PulseAudio|English|file:\S+|(Ctrl|Shift|Alt)\S*|\b(dp|dB\w*|k?Hz|ms|[A-Z\d]+)\b",
    re.ASCII,
)


def english_among(texts):
    return [text for text in texts if re.search("[A-Za-z]{3}", UNTRANSLATED.sub("", text))]
