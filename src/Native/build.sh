#!/usr/bin/env bash
# Builds the C library for this machine's architecture and lays it out under PREFIX (default: artifacts/native).
# Needs Linux, clang and zlib's headers.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
prefix=$(realpath -m "${1:-$here/../../artifacts/native}")
version=$(dotnet msbuild "$here/Native.csproj" -getProperty:Version)

build() {
    dotnet publish "$here/Native.csproj" -c Release --use-current-runtime -p:Level="$1" -v quiet --nologo
    install -D -m 755 "$here/bin/$1/libsimdsignals.so" "$prefix/lib/$2"
}

# The baseline library names the fast one as its auxiliary filter. glibc looks for that only in the folders of the
# levels that the processor has, and then binds every function to it; so no instruction runs before it is known to exist.
build baseline libsimdsignals.so
if [ "$(uname -m)" = x86_64 ]; then
    for level in x86-64-v3 x86-64-v4; do build $level glibc-hwcaps/$level/libsimdsignals-fast.so; done
fi

install -D -m 644 "$here/include/simdsignals.h" "$prefix/include/simdsignals.h"
mkdir -p "$prefix/lib/pkgconfig" "$prefix/lib/cmake/SimdSignals"
sed "s/@VERSION@/$version/" "$here/package/simdsignals.pc" > "$prefix/lib/pkgconfig/simdsignals.pc"
for file in "$here"/package/*.cmake; do sed "s/@VERSION@/$version/" "$file" > "$prefix/lib/cmake/SimdSignals/${file##*/}"; done
echo "$prefix"
