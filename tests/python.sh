#!/usr/bin/env bash
# Builds the wheel, installs it into a scratch environment that sees the system's packages, and tests it there.
# Needs a Release build, and Debian's python3-{build,venv,pip,pytest,pandas,sklearn,distributed}.
source "$(dirname "$0")/check.sh"
set -e
export PYTHON=${PYTHON:-/usr/bin/python3}
"$root/bindings/python/build.sh"
"$PYTHON" -m venv --system-site-packages --without-pip "$work/env"
"$work/env/bin/python" -m pip install --quiet --no-index --no-deps "$root"/artifacts/wheel/simdsignals-*.whl
cd "$work"
says 'accuracy 0\.9[6-9]' "$work/env/bin/python" "$root/samples/python/digits.py"
"$work/env/bin/python" -m pytest -q -p no:cacheprovider "$root/bindings/python/tests" "$@"
