#!/usr/bin/env bash
# Times a process that starts, opens a compact model of the sample table and answers once: the tool, compiled ahead as its
# package is, and a NativeAOT program. Prints the median and the worst of 21 runs. Needs clang.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git -C "$root" archive HEAD | tar -x -C "$work"
cd "$work"

# The quickstart's project lends its settings to a program that only opens and asks.
cat > samples/quickstart/Program.cs << 'END'
using var model = SimdSignals.SignalClassifier.Open(args[0]);
Console.WriteLine(model.PredictRecord([5800, "2024-04-06", "business", 15900, 21800, 4, "no"]).Label);
END
sed -i 's|<OutputType>|<PublishAot>true</PublishAot>&|' samples/quickstart/Quickstart.csproj
publish=(dotnet publish -c Release --use-current-runtime -p:RunAnalyzers=false -v quiet)
"${publish[@]}" samples/quickstart -o native
"${publish[@]}" src/Cli -p:PublishReadyToRun=true -o tool
dotnet tool/SimdSignals.Cli.dll fit samples/tables/loans.csv --preset compact -o loans.signals 2> /dev/null
head -n 2 samples/tables/new.csv > one.csv

time_runs() {
    local name=$1 start
    shift
    for _ in {1..21}; do
        start=${EPOCHREALTIME/[.,]/}
        "$@" > /dev/null 2> errors || { cat errors >&2; exit 1; }
        echo $((${EPOCHREALTIME/[.,]/} - start))
    done | sort -n | awk -v name="$name" '{ ms[NR] = $1 / 1000 }
        END { printf "| %s | %.1f ms | %.1f ms |\n", name, ms[11], ms[NR] }'
}
printf '\n| process | median | worst |\n| --- | --- | --- |\n'
time_runs "the tool" dotnet tool/SimdSignals.Cli.dll predict loans.signals one.csv
time_runs "a NativeAOT program" native/Quickstart loans.signals
