#!/usr/bin/env bash
# Runs each release's frozen suite, in tests/Compatibility, on this checkout or on the one that is named.
# Usage: tests/compatibility.sh [all|checksums|dotnet|commands|c|python] [CHECKOUT]
# The c and python parts need src/Native/build.sh to have run there, and the packages of native.sh and python.sh.
source "$(dirname "$0")/check.sh"
part=${1:-all}
checkout=$(realpath "${2:-$root}")
suite=$root/tests/Compatibility/1.0
# The suites after 1.0's share one layout, and use its tools.
later_suites=("$root"/tests/Compatibility/{1.1,1.2})
prefix=$checkout/artifacts/native
python=${PYTHON:-/usr/bin/python3}
export PYTHONDONTWRITEBYTECODE=1

# as_recorded FOLDER COMMAND...: the command prints what that folder of a suite has recorded.
as_recorded() {
    "${@:2}" | "$python" "$suite/compare.py" "$1/recorded.txt"
}

all_are_listed() {
    find tests/Compatibility/[0-9]* tests/Core.Tests/Fixtures -type f -not -path '*/__pycache__/*' | LC_ALL=C sort \
        | diff - <(cut -d ' ' -f 3- tests/Compatibility/SHA256SUMS | LC_ALL=C sort)
}

# compile SUITE PROGRAM
compile() {
    cc -std=c99 -O1 -I "$1/c" "$1/c/$2.c" -o "$work/$2" \
        -L "$prefix/lib" -Wl,-rpath,"$prefix/lib" -lsimdsignals -pthread -lm
}

# The frozen header comes first on the path, ahead of the one that the CMake package names.
build_with_cmake() {
    cmake -S "$suite/c" -B "$work/cpp" -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_CXX_FLAGS="-I$suite/c" \
        && cmake --build "$work/cpp"
}

part_checksums() {
    cd "$root" || exit 1
    check "the suite and the fixtures are unchanged" sha256sum --check --quiet tests/Compatibility/SHA256SUMS
    check "each of their files has a checksum" all_are_listed
}

part_dotnet() {
    check "1.0's .NET program builds" \
        dotnet build "$root/tests/Compatibility" -c Release -p:Checkout="$checkout" -p:OutDir="$work/dotnet/"
    check "and prints 1.0's numbers" as_recorded "$suite/dotnet" dotnet "$work/dotnet/Compatibility.dll" "$suite/data"
    for later in "${later_suites[@]}"; do
        local release=${later##*/}
        check "$release's .NET program builds" dotnet build "$root/tests/Compatibility" -c Release \
            -p:Checkout="$checkout" -p:OutDir="$work/$release/" -p:Suite="$release"
        check "and prints $release's numbers" \
            as_recorded "$later/dotnet" dotnet "$work/$release/Compatibility.dll" "$(mktemp -d -p "$work")"
    done
    check "the package passes the SDK's validation against 1.0's" dotnet pack "$checkout/src/Core" -o "$work/feed"
}

part_commands() {
    cd "$suite" || exit 1
    check "the tool builds" dotnet build "$checkout/src/Cli" -c Release
    local tool=(dotnet "$checkout/src/Cli/bin/Release/net10.0/SimdSignals.Cli.dll")
    check "1.0's commands print its fields and numbers" "$python" -m commands.run "${tool[@]}"
    for later in "${later_suites[@]}"; do
        check "so do ${later##*/}'s" env PYTHONPATH="$suite" "$python" "$later/commands/run.py" "${tool[@]}"
    done
}

part_c() {
    for program in classify numbers abi_test; do check "$program.c builds with 1.0's header" compile "$suite" $program; done
    check "the C++ sample builds with it" build_with_cmake
    check "the C sample runs" says '^banana, by a margin of 0.69$' "$work/classify"
    check "the C++ sample runs" says '^0.84 0.91 -0.76 -0.96$' "$work/cpp/interpolate"
    check "C gets 1.0's numbers" as_recorded "$suite/c" "$work/numbers"
    check "1.0's ABI test passes" "$work/abi_test" "$work"
    for later in "${later_suites[@]}"; do
        check "${later##*/}'s test builds with its header" compile "$later" models_test
        check "and passes" "$work/models_test" "$work"
    done
}

part_python() {
    cp -r "$checkout/bindings/python/simdsignals" "$work"
    ln -s "$prefix/lib" "$work/simdsignals/lib"
    check "1.0's Python calls give its numbers" \
        as_recorded "$suite/python" env PYTHONPATH="$work" "$python" "$suite/python/calls.py" "$suite/data"
    for later in "${later_suites[@]}"; do
        check "so do ${later##*/}'s" \
            as_recorded "$later/python" env PYTHONPATH="$work" "$python" "$later/python/calls.py" "$later/data"
    done
}

for name in checksums dotnet commands c python; do
    if [ "$part" = all ] || [ "$part" = $name ]; then part_$name; fi
done
[ $((passed + failed)) -gt 0 ] || check "there is a part named $part" false
finish
