#!/usr/bin/env bash
# Fuzzes the readers that are ours. Usage: fuzz.sh models|logs|stores|reference|data SECONDS. Needs Debian's afl++.
# Half the time goes to mutations that keep a file's structure, and half to AFL++. It fails if either finds a fault.
# To see one: dotnet artifacts/fuzz/KIND/bin/SimdSignals.Fuzz.dll KIND artifacts/fuzz/KIND < FAULT
set -euo pipefail
cd "$(dirname "$0")/.."
work=artifacts/fuzz/$1
fuzz=(dotnet "$work/bin/SimdSignals.Fuzz.dll" "$1" "$work")
rm -rf "$work"
dotnet build tests/Fuzz -c Release -p:OutDir="$PWD/$work/bin/" -v quiet

# The program makes files of today's formats, and these are of earlier releases.
"${fuzz[@]}" seed
case $1 in
    models) find tests/Core.Tests/Fixtures tests/Compatibility -name '*.signals' -size -40k ;;
    data) find tests/Compatibility/*/data -maxdepth 2 -type f -size -20k -not -name '*.signals' -not -name '*.png' \
        -not -name '*.gz' ;;
esac | xargs --no-run-if-empty cp --backup=numbered -t "$work/seeds"
"${fuzz[@]}" mutate $(($2 / 2))

[ -d artifacts/fuzz/tool ] || dotnet tool install SharpFuzz.CommandLine --version 2.3.0 --tool-path artifacts/fuzz/tool
for assembly in SimdSignals SimdSignals.{Cli,Reference,VectorData}; do
    DOTNET_ROLL_FORWARD=Major artifacts/fuzz/tool/sharpfuzz "$work/bin/$assembly.dll"
done

AFL_SKIP_BIN_CHECK=1 AFL_NO_UI=1 AFL_SKIP_CPUFREQ=1 AFL_NO_AFFINITY=1 AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES=1 \
    afl-fuzz -i "$work/seeds" -o "$work/found" -t 10000 -m none -V $(($2 / 2)) "${fuzz[@]}" > "$work/log"
grep -E 'execs_done|corpus_count|saved_crashes|saved_hangs' "$work/found/default/fuzzer_stats"
! find "$work"/found/default/{crashes,hangs} -name 'id*' | grep .
