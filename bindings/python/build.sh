#!/usr/bin/env bash
# Builds the wheel into artifacts/wheel, around the library from src/Native/build.sh. Needs Python's build, setuptools and wheel.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
[ -f "$root/artifacts/native/lib/libsimdsignals.so" ] || "$root/src/Native/build.sh"
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
cp -r "$root"/bindings/python/{pyproject.toml,simdsignals} "$root/LICENSE" "$stage"
cp -rT "$root/artifacts/native/lib" "$stage/simdsignals/lib"

# The tag states the newest glibc that the library asks for, so that pip refuses it on an older system.
glibc=$(find "$stage" -name '*.so' -exec objdump -T {} + | grep -oP 'GLIBC_\K2\.\d+' | sort -V | tail -n 1)
printf '[bdist_wheel]\nplat_name = manylinux_%s_%s\n' "${glibc/./_}" "$(uname -m)" > "$stage/setup.cfg"
rm -f "$root"/artifacts/wheel/simdsignals-*.whl
"${PYTHON:-python3}" -m build --wheel --no-isolation --outdir "$root/artifacts/wheel" "$stage" | tail -n 1
