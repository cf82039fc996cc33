# Builds and tries the Windows bundle, and the receiver and a wheel for each system. The test suite is scripts/test.
name: Build

on:
  push:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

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

  bundle:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 45
    steps:
      - name: Install what the actions need
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates git bzip2
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
          generate-run-shell: false
      - run: scripts/bundle-windows
      - uses: actions/upload-artifact@v5
        with:
          name: dp-windows-bundle
          path: dist/
          compression-level: 0
          if-no-files-found: error
      - run: scripts/wine-bundle

  bundle-on-windows:
    needs: bundle
    runs-on: windows-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v6
        with:
          name: dp-windows-bundle
          path: dist
      # The runner has no OpenGL 2, so the window cannot be tried here.
      - name: Try the zip
        run: |
          Expand-Archive (Get-Item dist/*.zip) unpacked
          unpacked/dp/dp.com -P tests/native/smoke.py

  wheels-alone:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v5
      - name: Check that every dependency has a wheel, for each system and each Python
        env:
          MACOSX_DEPLOYMENT_TARGET: "15.0"
        run: |
          for system in x86_64-pc-windows-msvc x86_64-manylinux_2_28 aarch64-apple-darwin; do
            for python in 3.11 3.12 3.13 3.14; do
              pipx run uv pip install --quiet --dry-run --only-binary :all: --target unused \
                --python-platform "$system" --python-version "$python" --requirement requirements.lock
            done
          done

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
