name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: Tests, the gate without noise, and the linters
    runs-on: ubuntu-latest
    container: debian:12 # the baseline's compiler
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/ccache
          key: ccache-${{ github.sha }}
          restore-keys: ccache-
      - run: .ci/run

  ab:
    name: Time against the base
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2 # the merge commit, and the base as its first parent
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: scripts/install-packages run
      - run: cmake -S . -B build && cmake --build build --target dynseq-bench --parallel "$(nproc)"
      - run: build/dynseq-bench ab HEAD^1 build/dynseq-bench --markdown verdict.md
      - if: always()
        run: if [ -f verdict.md ]; then cat verdict.md >> "$GITHUB_STEP_SUMMARY"; fi

  history:
    name: Figures over commits
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      contents: write # for the branch `history`
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: ./run_all.sh ab --repetitions 15 --out results/timed
      - run: ./run_all.sh gate --out results/exact || test $? = 1 # the job `test` judges it
      - run: plots/dynseq-history publish results/timed results/exact --commit "$GITHUB_SHA"
