name: Benchmark

on:
  push:
    branches: [main]
  pull_request:

# These are written here because a pull request from a fork sees none of the repository's variables.
env:
  DYNSEQ_URL: "" # from where to clone dynseq
  DYNSEQ_COMMIT: "" # the commit of it to use

permissions:
  contents: read

jobs:
  measure:
    runs-on: ubuntu-latest
    container: debian:12 # the baseline's compiler
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2 # a pull request's merge commit, and the base as its first parent
          persist-credentials: false
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Install dynseq
        run: |
          git clone "${DYNSEQ_URL:?Set it at the top of this workflow}" /opt/dynseq
          cd /opt/dynseq
          git checkout "${DYNSEQ_COMMIT:?Set it at the top of this workflow}"
          scripts/install-packages run gate
          cmake -S . -B build -DDYNSEQ_KERNELS=avx2 # the same code on every runner
          cmake --build build --target dynseq-bench --parallel "$(nproc)"
          cmake --install build
      - run: dynseq-bench gate suite.json --plugin plugin.json --baseline baseline.json --out exact --markdown gate.md
      - if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        run: dynseq-bench ab HEAD^1 HEAD --suite suite.json --plugin plugin.json --markdown ab.md
      - if: ${{ !cancelled() && github.event_name == 'push' }}
        run: dynseq-bench run suite.json --plugin plugin.json --out timed
      - if: ${{ !cancelled() && github.event_name == 'push' }}
        uses: actions/upload-artifact@v4
        with:
          name: results
          path: |
            exact/results.json
            timed/results.json
      - if: always()
        run: cat gate.md ab.md >> "$GITHUB_STEP_SUMMARY" || true

  # The only job that may write. It runs none of the repository's code.
  history:
    needs: measure
    if: ${{ !cancelled() && github.event_name == 'push' }}
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      contents: write # for the branch `history`
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates python3-matplotlib python3-jinja2 python3-jsonschema
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/download-artifact@v4
        with:
          name: results
      - name: Fetch dynseq's scripts
        run: |
          git clone "$DYNSEQ_URL" /opt/dynseq
          git -C /opt/dynseq checkout "$DYNSEQ_COMMIT"
          echo /opt/dynseq/plots >> "$GITHUB_PATH"
      - run: dynseq-history publish exact timed
