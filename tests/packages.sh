#!/usr/bin/env bash
# Clones the last commit, follows the README there, and runs the paper's job from the packages, outside any checkout.
source "$(dirname "$0")/check.sh"
# The analyzers have seen this code in the checkout's own build.
export MSBUILDDISABLENODEREUSE=1 RunAnalyzers=false
data=$root/samples/digits score='\(4[0-9]{2}/449\)'
if [ -n "${SIMDSIGNALS_TEST_DATA:-}" ]; then data=$(realpath "$SIMDSIGNALS_TEST_DATA/data/mnist") score='\(9864/10000\)'; fi

holds() {
    local package=$1 name
    shift
    for name; do grep -qaF "$name" "$package" || return 1; done
}

# Our package goes into a cache of this run's own, so that no earlier one of the same version stands in for it.
from_feed() {
    NUGET_FALLBACK_PACKAGES=${NUGET_PACKAGES:-$HOME/.nuget/packages} NUGET_PACKAGES=$work/cache \
        dotnet "$@" -c Release -p:SignalsVersion="$version" -p:RestoreAdditionalProjectSources="$work/feed"
}

consumer() { from_feed "$1" "$work/consumer" "${@:2}"; }

all_are_small() {
    ! find "$work/feed" -name '*.nupkg' -size +24400k | grep .
}

# A copy of a sample, outside the checkout, that takes the packages in place of the projects.
build_sample() {
    cp -r "samples/$1" "$work/$1"
    rm -rf "$work/$1/bin" "$work/$1/obj"
    sed -i -E -e "s|<ProjectReference .*/(\w+)\.csproj.*|<PackageReference Include=\"SimdSignals.\1\" Version=\"$version\" />|" \
        -e 's|SimdSignals\.Core|SimdSignals|' "$work/$1"/*.csproj
    cp Directory.Build.props "$work/$1"
    from_feed build "$work/$1" -o "$work/$1/out"
}

check "clone" git clone "file://$root" "$work/clone"
cd "$work/clone" || exit 1
version=$(dotnet msbuild src/Core -getProperty:Version)-test$$
check "the README's first command" says '448/449' dotnet run -c Release --project src/Cli -- evaluate samples/digits
check "the paper's job from the clone" says "$score" dotnet run -c Release --no-build --project src/Cli -- evaluate "$data" --preset paper
runtime=$(dotnet msbuild src/Core -getProperty:NETCoreSdkPortableRuntimeIdentifier)
check "pack" dotnet pack -o "$work/feed" -p:Version="$version" -p:ToolRuntimes="$runtime"
check "no package is over 25 MB" all_are_small
for name in SimdSignals SimdSignals.Hosting SimdSignals.ML SimdSignals.Reference SimdSignals.VectorData; do
    check "$name has its docs and README" holds "$work/feed/$name.$version.nupkg" lib/net{8,10}.0/$name.xml README.md
    check "$name has its symbols" holds "$work/feed/$name.$version.snupkg" $name.pdb
done
check "install the tool" dotnet tool install SimdSignals.Cli --version "$version" --source "$work/feed" --tool-path "$work/tool"
check "the paper's job from the tool" says "$score" "$work/tool/simdsignals" evaluate "$data" --preset paper
check "the tool fits standard input" "$work/tool/simdsignals" fit - -o "$work/m.signals" <<< $'x,z,label\n0,1,near\n9,9,far'
check "the tool draws" "$work/tool/simdsignals" plot - -o "$work/p.png" <<< $'x,y\n0,1\n9,9'
check "the tool checks this processor" says 'portable +all [0-9]+ trials agree' "$work/tool/simdsignals" verify
check "the sample property builds on the packages" build_sample properties
check "and holds" says 'Total: 1, Errors: 0, Failed: 0' dotnet "$work/properties/out/Properties.dll" -noColor
check "the README's program builds on the package" build_sample quickstart
check "and runs" says '^This loan will be late' dotnet "$work/quickstart/out/Quickstart.dll"
check "the web sample builds on the package" build_sample web
check "and serves while its model is replaced" /usr/bin/python3 tests/service.py "$work/web/out/Web.dll"
# It takes its embeddings from the copy of the web sample.
check "the search sample builds on the package" build_sample search
search() { dotnet "$work/search/out/Search.dll" "$work/articles" "$1" "I have lost my card"; }
check "and searches one tenant's articles" says 'library/lost ' search library
check "and another's, from the saved folder" says '^garage/lost ' search garage
cp -r tests/packages "$work/consumer"
check "a program builds on the library" consumer build -o "$work/jit"
check "the paper's job from the library" says "$score" dotnet "$work/jit/Consumer.dll" "$data"
check "it compiles ahead of time with no warning" consumer publish -o "$work/aot"
check "and runs, with JSON" says '/449\) .*"Label":3' "$work/aot/Consumer" samples/digits
finish
