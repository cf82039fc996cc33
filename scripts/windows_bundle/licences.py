"""One file with the licence of everything in the bundle. The build stops at anything that has none."""

import re
import subprocess
import tarfile
from collections.abc import Iterable, Iterator
from importlib.metadata import Distribution, distributions
from io import BytesIO
from pathlib import Path

from scripts.windows_bundle.layout import PACKAGES, ROOT, RUNTIME, SOURCES, TREE, WORK, empty_folder, run

Section = tuple[str, str]
LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|credits|\bofl\b", re.IGNORECASE)

# Wheels carry these libraries and fonts without their licences, so the texts come from Debian's packages of them.
DEBIAN_PACKAGES = {
    "FFmpeg": "libavutil-dev",
    "x264": "libx264-dev",
    "x265": "libx265-dev",
    "SVT-AV1": "libsvtav1enc-dev",
    "dav1d": "libdav1d-dev",
    "libvpx": "libvpx-dev",
    "oneVPL": "libvpl-dev",
    "WebP": "libwebp-dev",
    "libass": "libass-dev",
    "FreeType": "libfreetype-dev",
    "FriBidi": "libfribidi-dev",
    "HarfBuzz": "libharfbuzz-dev",
    "libunibreak": "libunibreak-dev",
    "Opus": "libopus-dev",
    "LAME": "libmp3lame-dev",
    "mpg123": "libmpg123-dev",
    "FLAC": "libflac-dev",
    "Vorbis": "libvorbis-dev",
    "Ogg": "libogg-dev",
    "PortAudio": "portaudio19-dev",
    "SDL": "libsdl2-dev",
    "SDL_image": "libsdl2-image-dev",
    "SDL_ttf": "libsdl2-ttf-dev",
    "GLEW": "libglew-dev",
    "DejaVu": "fonts-dejavu-core",
    "Roboto": "fonts-roboto-unhinted",
    "DPF": "dpf-source",
    "mingw-w64": "mingw-w64-common",
    "GCC's runtime": "gcc-mingw-w64-base",
    "NSIS": "nsis-common",
}
# The libraries in PyAV's wheel that are covered above, by Python's zlib, or in notices.txt. Its releases add others.
COVERED_IN_PYAV = re.compile(
    r"(av(codec|device|filter|format|util)|sw(resample|scale)|lib(x264|x265|SvtAv1Enc|dav1d|vpx|vpl|webp|webpmux|"
    r"sharpyuv|ass|freetype|fribidi|harfbuzz|unibreak|opus|mp3lame|winpthread|gcc_s_seh|stdc\+\+|z|iconv|vmaf))-"
)
# Those texts refer to these by their place on a Debian system.
COMMON_LICENCES = ("Apache-2.0", "GPL-2", "LGPL-2", "LGPL-2.1", "LGPL-3", "MPL-2.0")


def _read(files: Iterable[Path]) -> str:
    texts = [file for file in sorted(files) if file.is_file() and file.suffix.lower() not in (".rtf", ".docx", ".py")]
    return "\n\n".join(file.read_text(encoding="utf-8", errors="replace") for file in texts)


def of_distribution(package: Distribution) -> str:
    names = [file for file in package.files or () if LICENCE_FILE.search(file.name) or "licenses" in file.parts]
    # Some put the whole text in their metadata. A single line there only names a licence.
    field = "".join(package.metadata.get_all("License", ""))
    text = _read(Path(str(package.locate_file(name))) for name in names) or field * ("\n" in field)
    if not text:
        raise SystemExit(f"{package.name} comes with no licence. Add its text to {SOURCES / 'notices.txt'}.")
    return text


def _of_wheels() -> Iterator[Section]:
    if unknown := [file.name for file in (PACKAGES / "av.libs").iterdir() if not COVERED_IN_PYAV.match(file.name)]:
        raise SystemExit(f"PyAV now carries {', '.join(unknown)}. Add the licence to {__file__}.")
    for package in sorted(distributions(path=[str(PACKAGES)]), key=lambda package: package.name.lower()):
        if not re.match("kivy.deps", package.name):  # These hold only SDL and GLEW.
            yield f"{package.name} {package.version}", of_distribution(package)
    yield "Libraries that come with SDL", _read((RUNTIME / "share").rglob("LICENSE*"))


def _from_debian() -> Iterator[Section]:
    folder = empty_folder(WORK / "debian")
    run("apt-get", "-qq", "-o", "APT::Sandbox::User=root", "download", *DEBIAN_PACKAGES.values(), cwd=folder)
    for title, package in DEBIAN_PACKAGES.items():
        (deb,) = folder.glob(f"{package}_*.deb")
        with tarfile.open(fileobj=BytesIO(subprocess.check_output(["dpkg-deb", "--fsys-tarfile", deb]))) as files:
            text = files.extractfile(f"./usr/share/doc/{package}/copyright")
            assert text
            yield title, text.read().decode()
    for name in COMMON_LICENCES:
        yield f"/usr/share/common-licenses/{name}", Path("/usr/share/common-licenses", name).read_text()


def write(conda_packages: list[Path]) -> None:
    sections = [
        ("About these licences", (SOURCES / "notices.txt").read_text()),
        ("dp", (ROOT / "LICENSE").read_text()),
        *((package.name, _read((package / "info" / "licenses").rglob("*"))) for package in conda_packages),
        *_of_wheels(),
        *_from_debian(),
    ]
    if empty := [title for title, text in sections if not text]:
        raise SystemExit(f"There is no licence for {', '.join(empty)}.")
    rule = "=" * 100
    whole = "\n\n".join(f"{rule}\n{title}\n{rule}\n\n{text.strip()}\n" for title, text in sections)
    (TREE / "dp-licences.txt").write_text(whole, encoding="utf-8")
