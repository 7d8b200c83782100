#!/usr/bin/env bash
# Runs Core's properties on one fresh seed after another. Usage: fresh-seeds.sh MINUTES [RUNNER OPTIONS]. Needs a Release build.
# It finishes the round that is under way, and keeps each failure in artifacts/fresh-seeds/KIND-SEED.log.
# It fails if an exact property does. A statistical one must fail on a few seeds, so those are only counted.
set -euo pipefail
cd "$(dirname "$0")/.."
[[ ${1:-} =~ ^[1-9][0-9]*$ ]] || { echo "Usage: fresh-seeds.sh MINUTES [RUNNER OPTIONS]" >&2; exit 2; }
end=$((SECONDS + 60 * $1))
shift
built=$PWD/tests/Core.Tests/bin/Release/net10.0 kept=artifacts/fresh-seeds
mkdir -p $kept

# A copy leaves the tree free to be built again meanwhile.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r "$built/." "$copy"

declare -A failed=([exact]=0 [statistical]=0)
for ((rounds = 0; SECONDS < end; rounds++)); do
    seed=$(od -An -N4 -tu4 /dev/urandom | tr -d ' ')
    for kind in exact statistical; do
        SIMDSIGNALS_SEED=$seed dotnet "$copy/SimdSignals.Tests.dll" -trait Property=$kind -noLogo -noColor "$@" \
            > "$copy/log" 2>&1 && continue
        failed[$kind]=$((failed[$kind] + 1))
        sed "s|$copy|$built|g" "$copy/log" > "$kept/$kind-$seed.log"
        echo "$kept/$kind-$seed.log"
        grep -F '[FAIL]' "$copy/log" || tail -n 5 "$copy/log"
    done
done
echo "Of $rounds seeds, ${failed[exact]} failed an exact property, and ${failed[statistical]} a statistical one."
[ "${failed[exact]}" = 0 ]
