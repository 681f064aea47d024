name: Nightly

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      seconds:
        description: How long each job fuzzes
        default: "1800"

permissions:
  contents: read

env:
  FUZZ_SECONDS: ${{ inputs.seconds || '1800' }}
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  target:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        name: [invariants, raw_bytes, reference_equals_model, round_trip, shrinker]
    env:
      NAME: ${{ matrix.name }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: Swatinem/rust-cache@v2
        with:
          workspaces: fuzz
      - run: cargo install --locked cargo-fuzz
      # A cache cannot be changed, so each run saves under a new key and restores the latest.
      - uses: actions/cache/restore@v6
        with:
          path: fuzz/corpus/${{ matrix.name }}
          key: corpus-${{ matrix.name }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.name }}-
      - run: scripts/nightly.sh target "$NAME" "$FUZZ_SECONDS"
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v6
        with:
          path: fuzz/corpus/${{ matrix.name }}
          key: corpus-${{ matrix.name }}-${{ github.run_id }}-${{ github.run_attempt }}
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: findings-${{ matrix.name }}
          path: findings

  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    strategy:
      fail-fast: false
      matrix:
        part: [1, 2, 3, 4]
    env:
      PART: ${{ matrix.part }}
      SEED: ${{ github.run_id }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: Swatinem/rust-cache@v2
      - uses: actions/cache/restore@v6
        with:
          path: fuzz/corpus/programs
          key: programs-${{ matrix.part }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: programs-${{ matrix.part }}-
      - run: scripts/nightly.sh shard "$PART/4" "$FUZZ_SECONDS"
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v6
        with:
          path: fuzz/corpus/programs
          key: programs-${{ matrix.part }}-${{ github.run_id }}-${{ github.run_attempt }}
      - if: failure()
        uses: actions/upload-artifact@v7
        with:
          name: findings-shard-${{ matrix.part }}
          path: findings

  mutants:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        part: [1, 2]
    env:
      PART: ${{ matrix.part }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: Swatinem/rust-cache@v2
      - run: cargo install --locked cargo-mutants --version 27.1.0
      - run: scripts/mutants/run.py --shard "$PART/2"
