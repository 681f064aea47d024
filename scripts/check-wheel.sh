#!/usr/bin/env bash
# Installs a wheel in a new virtual environment, and uses it with no Rust on the PATH.
set -euo pipefail

if [[ $# != 1 || ! -f $1 ]]; then
    echo "usage: scripts/check-wheel.sh WHEEL" >&2
    exit 2
fi

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
python3 -m venv "$folder/venv"
"$folder/venv/bin/pip" install --quiet --disable-pip-version-check --no-index "$1"
cmp "$(dirname "$0")/../LICENSE" "$folder"/venv/lib/*/site-packages/somacheck-*/licenses/LICENSE

cd "$folder"
alone() {
    env -i PATH="$folder/venv/bin" "$@"
}
alone somacheck --version
alone somacheck test --filter '*/arithmetic::*' --format json --out results.json \
    --adapter -- somacheck adapter
alone somacheck report results.json --out site
test -s site/index.html
