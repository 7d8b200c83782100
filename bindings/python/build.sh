#!/usr/bin/env bash
# Builds the wheel into artifacts/wheel, around the library from src/Native/build.sh. Needs Python's build, setuptools and wheel.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
[ -f "$root/artifacts/native/lib/libsimdsignals.so" ] || "$root/src/Native/build.sh"
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cp -r "$root"/bindings/python/{pyproject.toml,simdsignals} "$root/LICENSE" "$stage"
cp -r "$root/artifacts/native/lib" "$stage/simdsignals/lib"
printf '[bdist_wheel]\nplat_name = linux_%s\n' "$(uname -m)" > "$stage/setup.cfg"
"${PYTHON:-python3}" -m build --wheel --no-isolation --outdir "$root/artifacts/wheel" "$stage" | tail -n 1
