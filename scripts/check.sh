#!/usr/bin/env bash
# Lint, types, import contracts and tests, in a plain clone. It makes .venv and installs into that.
# Arguments go to pytest, as in: scripts/check.sh tests/core
set -euo pipefail
cd "$(dirname "$0")/.."
export OPENBLAS_NUM_THREADS=1

[ -x .venv/bin/pip ] || python3 -m venv .venv
.venv/bin/pip install -q -e '.[test,lint]'

# A failure does not stop the checks after it, so that one run shows all that is wrong.
failed=()
check() {
  echo "== $*"
  ".venv/bin/$1" "${@:2}" || failed+=("$*")
}
check ruff check .
check ruff format --check emetui scripts tests
check mypy
check mypy --platform win32
check lint-imports
check pytest -n auto "$@"

echo
if [ -z "${EMETUI_REFERENCE_DIR:-}" ]; then
  echo "Skipped: the tests on measured maps and angles. See tests/data/README.md."
fi
if ! command -v rotctld >/dev/null; then
  echo "Skipped: the tests against the real rotctld. Install Hamlib (libhamlib-utils)."
fi
echo "Not part of this check: the accuracy trials and the benchmark. See CONTRIBUTING.md."
if [ ${#failed[@]} -gt 0 ]; then
  printf 'FAILED: %s\n' "${failed[@]}"
  exit 1
fi
echo "All checks passed."
