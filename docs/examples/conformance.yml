# Checks an implementation on each push, and fuzzes it each night.
#
# 1. Copy this file to .github/workflows/ in your repository.
# 2. Set the repository variables SOMACHECK_GIT (the URL of somacheck) and SOMACHECK_REV (a commit).
# 3. Put your build in place of `make`, and your command in place of `./my-soma`.
# 4. Commit a known.toml, made with --update-baseline.
name: conformance

on:
  push:
  pull_request:
  schedule:
    - cron: "23 3 * * *"

permissions:
  contents: read

env:
  SOMACHECK_GIT: ${{ vars.SOMACHECK_GIT }}
  SOMACHECK_REV: ${{ vars.SOMACHECK_REV }}

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        part: [1, 2]
    env:
      PART: ${{ matrix.part }}
      SHARD: ${{ matrix.part }}/${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v4
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/somacheck
          key: somacheck-${{ runner.os }}-${{ vars.SOMACHECK_REV }}
      - name: Install somacheck
        if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$SOMACHECK_GIT" --rev "$SOMACHECK_REV" somacheck
      - name: Build
        run: make
      - name: Test
        run: |
          somacheck test --shard "$SHARD" --baseline known.toml \
            --format json --out "results/test-$PART.json" -- ./my-soma
      - name: Restore the corpus
        if: ${{ !cancelled() && github.event_name == 'schedule' }}
        uses: actions/cache/restore@v4
        with:
          path: corpus
          key: corpus-${{ matrix.part }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.part }}-
      - name: Fuzz
        if: ${{ !cancelled() && github.event_name == 'schedule' }}
        run: |
          somacheck fuzz --time 10m --shard "$SHARD" --baseline known.toml --corpus corpus \
            --findings results/findings --format json --out "results/fuzz-$PART.json" -- ./my-soma
      - name: Keep the corpus
        if: ${{ !cancelled() && github.event_name == 'schedule' }}
        uses: actions/cache/save@v4
        with:
          path: corpus
          key: corpus-${{ matrix.part }}-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Keep the results and findings
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.part }}
          path: results

  report:
    needs: check
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - id: cache
        uses: actions/cache@v4
        with:
          path: ~/.cargo/bin/somacheck
          key: somacheck-${{ runner.os }}-${{ vars.SOMACHECK_REV }}
      - name: Install somacheck
        if: steps.cache.outputs.cache-hit != 'true'
        run: cargo install --locked --git "$SOMACHECK_GIT" --rev "$SOMACHECK_REV" somacheck
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          merge-multiple: true
          path: results
      - name: Merge the shards
        run: |
          somacheck report results/*.json --out site --summary "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: site
