#!/usr/bin/env bash
# oldest.sh PYTHON: runs the tests with each dependency at the lower bound that pyproject.toml gives it.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
grep -oE '"[A-Za-z0-9-]+>=[0-9a-z.]+' pyproject.toml | tr -d '"' | grep -v hatchling | sed 's/>=/==/' > "$scratch/bounds.txt"
"${1:-python3}" -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install -q -c "$scratch/bounds.txt" -e '.[dev]'
"$scratch/venv/bin/pytest" -q -n auto
