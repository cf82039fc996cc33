# Builds and tries the receiver and a wheel for each system. The test suite itself is scripts/test.
name: Build

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  MACOSX_DEPLOYMENT_TARGET: "11.0"

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The Linux receiver needs the C library of its builder, or a later one.
        os: [ubuntu-22.04, windows-latest, macos-26]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install the system's packages
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends libgl-dev libx11-dev libxext-dev libportaudio2

      - name: Test the native core
        run: |
          cmake -S tests/native -B build/tests -DCMAKE_BUILD_TYPE=Release
          cmake --build build/tests --config Release --parallel 3
          ctest --test-dir build/tests --build-config Release --output-on-failure

      - name: Build the receiver
        run: |
          cmake -S receiver -B build/receiver -DCMAKE_BUILD_TYPE=Release
          cmake --build build/receiver --config Release --parallel 3
          tar -czf "dp-receiver-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C build/receiver/bin .

      - name: Build the wheel
        run: pipx run "cibuildwheel>=4,<5" --output-dir wheelhouse
        env:
          # The core does not link to Python, so one wheel serves every version.
          CIBW_BUILD: cp312-manylinux_x86_64 cp312-win_amd64 cp312-macosx_arm64
          CIBW_REPAIR_WHEEL_COMMAND_WINDOWS: "" # The C++ runtime is linked in.
          # On Linux the receiver links to the desktop's OpenGL and X11, which a manylinux wheel may not carry.
          CIBW_ENVIRONMENT_WINDOWS: SKBUILD_CMAKE_DEFINE=DP_RECEIVER_PREBUILT=build/receiver/bin
          CIBW_ENVIRONMENT_MACOS: SKBUILD_CMAKE_DEFINE=DP_RECEIVER_PREBUILT=build/receiver/bin

      - uses: actions/upload-artifact@v5
        with:
          name: dp-${{ runner.os }}-${{ runner.arch }}
          path: |
            wheelhouse/*.whl
            dp-receiver-*.tar.gz
          if-no-files-found: error

      - name: Try the wheel
        run: |
          python -m pip install wheelhouse/*.whl
          python tests/native/smoke.py

  wine:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 20
    steps:
      - name: Install mingw-w64 and Wine
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends \
            ca-certificates git cmake make g++-mingw-w64-x86-64-posix wine wine64
      - uses: actions/checkout@v5
      # Wine wants its folder's parent to be this user's, and a container's home is the runner's.
      - run: WINEPREFIX=/root/wine scripts/wine-test
