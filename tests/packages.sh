#!/usr/bin/env bash
# Clones the last commit, follows the README there, and runs the paper's job from the packages, outside any checkout.
source "$(dirname "$0")/check.sh"
export MSBUILDDISABLENODEREUSE=1
data=$root/samples/digits score='\(4[0-9]{2}/449\)'
if [ -n "${SIMDSIGNALS_TEST_DATA:-}" ]; then data=$(realpath "$SIMDSIGNALS_TEST_DATA/data/mnist") score='\(9864/10000\)'; fi

holds() {
    local package=$1 name
    shift
    for name; do grep -qaF "$name" "$package" || return 1; done
}

# Our package goes into a cache of this run's own, so that no earlier one of the same version stands in for it.
consumer() {
    NUGET_FALLBACK_PACKAGES=${NUGET_PACKAGES:-$HOME/.nuget/packages} NUGET_PACKAGES=$work/cache \
        dotnet "$1" "$work/consumer" -c Release -p:SignalsVersion="$version" -p:RestoreAdditionalProjectSources="$work/feed" "${@:2}"
}

serves() {
    local server address status
    dotnet build samples/web -c Release -o "$work/web" || return 1
    dotnet "$work/web/Web.dll" --model "$work/m.signals" --urls http://127.0.0.1:0 > "$work/web.log" &
    server=$!
    for _ in $(seq 100); do address=$(grep -om1 'http://127.0.0.1:[0-9]*' "$work/web.log") && break; sleep 0.1; done
    ask() { curl -sS --noproxy '*' -H 'Content-Type: application/json' -d "$1" "$address/predict"; }
    says '"label":"far"' ask '[9, 8]' && says '"status":400.*the model takes 2' ask '[9]'
    status=$?
    kill "$server"
    return $status
}

check "clone" git clone "file://$root" "$work/clone"
cd "$work/clone" || exit 1
version=$(dotnet msbuild src/Core -getProperty:Version)-test$$
check "the README's first command" says '448/449' dotnet run -c Release --project src/Cli -- evaluate samples/digits
check "the paper's job from the clone" says "$score" dotnet run -c Release --no-build --project src/Cli -- evaluate "$data" --preset paper
check "the README's program" says '^3, by a margin' dotnet run -c Release --project samples/quickstart
check "pack" dotnet pack -o "$work/feed" -p:Version="$version"
check "the library has its docs and README" holds "$work/feed/SimdSignals.$version.nupkg" lib/net10.0/SimdSignals.xml README.md
check "the library has its symbols" holds "$work/feed/SimdSignals.$version.snupkg" SimdSignals.pdb
check "install the tool" dotnet tool install SimdSignals.Cli --version "$version" --source "$work/feed" --tool-path "$work/tool"
check "the paper's job from the tool" says "$score" "$work/tool/simdsignals" evaluate "$data" --preset paper
check "the tool fits standard input" "$work/tool/simdsignals" fit - -o "$work/m.signals" <<< $'x,z,label\n0,1,near\n9,9,far'
check "the tool draws" "$work/tool/simdsignals" plot - -o "$work/p.png" <<< $'x,y\n0,1\n9,9'
check "the web sample serves that model" serves
cp -r tests/packages "$work/consumer"
check "a program builds on the library" consumer build -o "$work/jit"
check "the paper's job from the library" says "$score" dotnet "$work/jit/Consumer.dll" "$data"
check "it compiles ahead of time with no warning" consumer publish -o "$work/aot"
check "and runs" says '/449\)' "$work/aot/Consumer" samples/digits
finish
