#!/usr/bin/env bash
# oldest.sh [PYTHON [PYTEST-ARGUMENT...]]: runs the tests with each dependency, the extras' too, at its lower bound.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${1:-python3}
arguments=("${@:2}")
[ "${#arguments[@]}" -gt 0 ] || arguments=(-n auto)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
grep -oE '"[A-Za-z0-9-]+>=[0-9a-z.]+' pyproject.toml | tr -d '"' | sed 's/>=/==/' > "$scratch/bounds.txt"
"$python" -m venv "$scratch/venv"
# Given in the environment, the bounds hold for the build's own dependency too.
PIP_CONSTRAINT=$scratch/bounds.txt "$scratch/venv/bin/pip" install -q --no-compile -e '.[dev]'
"$scratch/venv/bin/pytest" -q "${arguments[@]}"
