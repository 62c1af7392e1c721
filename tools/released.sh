#!/usr/bin/env bash
# released.sh [--installed] [PYTHON]: holds today's code to what the release did with its own rulebooks, manual and
# stored ledger. Today's code is this checkout, or with --installed the package that is installed for that Python.
set -euo pipefail
release=285d90c
cd "$(dirname "$0")/.."
root=$PWD
installed=false
if [ "${1:-}" = --installed ]; then
  installed=true
  shift
fi
python=$("${1:-python3}" -c 'import sys; print(sys.executable)')
today=$root
if "$installed"; then
  today=$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
fi
scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT
if ! git cat-file -e "$release^{commit}" 2> /dev/null; then
  echo "This clone lacks the release, commit $release. Run: git fetch --unshallow" >&2
  exit 2
fi

# The release's files are kept apart from its code, so that both codes read them as a user's own.
mkdir "$scratch/files" "$scratch/code" "$scratch/bin"
git archive "$release" docs methodologies tests/conformance tests/ledger/format-1.ledger | tar -x -C "$scratch/files"
git archive "$release" rulesdsl methodologies | tar -x -C "$scratch/code"
printf '#!/bin/sh\nexec "%s" -m rulesdsl "$@"\n' "$python" > "$scratch/bin/rulesdsl"
chmod +x "$scratch/bin/rulesdsl"
export PATH=$scratch/bin:$PATH XDG_CACHE_HOME=$scratch/cache NO_MKDOCS_2_WARNING=1

observe() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  PYTHONPATH=$2 "$python" "$root/tools/released.py" observe "$scratch/files" "$scratch/$1.json"
}
observe release "$scratch/code" &
of_release=$!
(observe today "$today")
wait "$of_release"
"$python" tools/released.py compare "$scratch/release.json" "$scratch/today.json"
