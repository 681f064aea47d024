#!/usr/bin/env bash
# The nightly fuzzing, one job at a time or all in turn. docs/fuzzing.md describes it.
#
#   scripts/nightly.sh targets                list the cargo-fuzz targets
#   scripts/nightly.sh target NAME SECONDS    run one of them
#   scripts/nightly.sh shard K/N SECONDS      run one part of the reference against the model
#   scripts/nightly.sh all SECONDS            run each of those for SECONDS
#
# SEED (default: today's date) chooses the programs of a shard. SOMACHECK names a binary to use in
# place of a release build. Whatever is found goes to FINDINGS (default: findings/). A shard
# keeps its corpus in CORPUS (default: fuzz/corpus/programs/).
set -euo pipefail
cd "$(dirname "$0")/.."

findings=${FINDINGS:-findings}

targets() {
    local file
    for file in fuzz/fuzz_targets/*.rs; do
        basename "$file" .rs
    done
}

# The project forbids unsafe code, so a sanitizer would only cost speed and a nightly compiler.
target() {
    local name=$1 seconds=$2
    mkdir -p "$findings" "fuzz/corpus/$name"
    cargo fuzz run --sanitizer none --codegen-units 16 "$name" -- \
        -max_total_time="$seconds" -timeout=60 -max_len=2048 -len_control=0 \
        -dict=fuzz/tokens.dict -artifact_prefix="$findings/$name-" -print_final_stats=1
}

somacheck() {
    if [[ -n ${SOMACHECK:-} ]]; then
        "$SOMACHECK" "$@"
    else
        cargo run --quiet --locked --release -- "$@"
    fi
}

# Not --strict: the model may settle a race between threads in another way. The target
# reference_equals_model holds the two to one answer on every other ruling.
shard() {
    local part=$1 seconds=$2
    local options=(--seed "${SEED:-$(date -u +%Y%m%d)}" --shard "$part" --findings "$findings")
    options+=(--corpus "${CORPUS:-fuzz/corpus/programs}")
    somacheck fuzz "${options[@]}" --time "${seconds}s"
}

# One job's finding does not stop the others.
all() {
    local seconds=$1 status=0 name
    for name in $(targets); do
        target "$name" "$seconds" || status=1
    done
    shard 1/1 "$seconds" || status=1
    return "$status"
}

usage() {
    sed -n 's/^#   //p' "scripts/$(basename "$0")" >&2
    exit 2
}

# libFuzzer takes a time of 0 for no limit.
[[ $# -le 1 || ${!#} =~ ^[1-9][0-9]*$ ]] || usage
case "${1:-}:$#" in
    targets:1) targets ;;
    target:3) target "$2" "$3" ;;
    shard:3) shard "$2" "$3" ;;
    all:2) all "$2" ;;
    *) usage ;;
esac
