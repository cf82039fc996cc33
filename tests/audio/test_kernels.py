"""The FFT and the network's kernels, each compiled by itself."""

import platform
import subprocess
from pathlib import Path

import numpy as np
import pytest

HERE = Path(__file__).parent
NATIVE = HERE.parents[1] / "dp" / "audio" / "native"


def compiled(source, folder, compiler="c++", *flags):
    program = folder / "check"
    subprocess.run([compiler, "-std=c++17", "-O1", f"-I{NATIVE}", *flags, HERE / source, "-o", program], check=True)
    return program


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()


def test_the_fft_matches_numpy_for_every_radix(tmp_path):
    program = compiled("fft_check.cpp", tmp_path)
    for size in (2, 4, 6, 8, 10, 54, 250, 256, 512, 960, 1920, 3600):
        signal = np.random.default_rng(size).standard_normal(size).astype(np.float32)
        out = np.frombuffer(subprocess.check_output([program], input=signal.tobytes()), np.float32)
        real, imaginary, back = np.split(out, [size // 2 + 1, size + 2])
        assert real + 1j * imaginary == pytest.approx(np.fft.rfft(signal), abs=2e-6 * size**0.5)
        assert back / size == pytest.approx(signal, abs=2e-6)


def test_this_processors_kernels_match_the_portable_ones(tmp_path):
    program = compiled("kernel_check.cpp", tmp_path)
    if platform.machine() != "x86_64":
        assert output_of(program) == ["NEON"]
        return
    assert output_of("qemu-x86_64", "-cpu", "Nehalem", program) == ["portable"]
    assert output_of(program) == ["AVX2"]


def test_the_neon_kernels_match_the_portable_ones(tmp_path):
    program = compiled("kernel_check.cpp", tmp_path, "aarch64-linux-gnu-g++", "-static", "-Wall", "-Werror")
    assert output_of("qemu-aarch64", program) == ["NEON"]
