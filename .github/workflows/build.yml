# Untried: this workflow passes actionlint, but has not yet run on GitHub.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --component rustfmt,clippy && rustup default 1.95
      - run: go install github.com/rhysd/actionlint/cmd/actionlint@v1.7.12 && echo "$HOME/go/bin" >> "$GITHUB_PATH"
      - run: bash .ci/run

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95 --profile minimal --component clippy && rustup default 1.95
      - run: python -m venv target/venv
      - run: target/venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}/python -m pip install -r tests/python/requirements.txt
      # With CI=true a skip would fail, and the tests that need Debian's samples, ears or ffmpeg skip here.
      - run: CI=false cargo xtask test
      # Warnings are not denied here: VST3's constants have other types on Windows, so casts that Linux needs look needless.
      - if: ${{ !cancelled() }}
        run: cargo clippy --locked --workspace --all-targets --features wavefolk/standalone

  package:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu on offer, so that the Linux build runs on the most systems.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes libasound2-dev libjack-jackd2-dev
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      # On macOS this builds for both processors, and signs ad hoc.
      - run: cargo xtask package --locked --features standalone
      - if: runner.os == 'macOS'
        name: Check the processors and the signatures in the archive
        run: |
          tar -xzf target/package/*.tar.gz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"/wavefolk-*
          for program in Wavefolk.{clap,vst3}/Contents/MacOS/Wavefolk wavefolk; do
            lipo "$program" -verify_arch arm64 x86_64
          done
          codesign --verify --strict Wavefolk.clap Wavefolk.vst3 wavefolk
      - uses: actions/upload-artifact@v4
        with:
          name: wavefolk-${{ runner.os }}
          path: |
            target/package/*.tar.gz
            target/package/*.zip
          if-no-files-found: error
