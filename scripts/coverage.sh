#!/usr/bin/env bash
# Prints the share of each assembly's lines that the .NET tests run. The full report is artifacts/coverage.xml.
set -euo pipefail
cd "$(dirname "$0")/.."
tool=artifacts/coverage-tool
[ -d $tool ] || dotnet tool install dotnet-coverage --version 18.12.0 --tool-path $tool
dotnet build -c Release -v quiet
DOTNET_COVERAGE_TELEMETRY_OPTOUT=1 $tool/dotnet-coverage collect -f cobertura -o artifacts/coverage.xml \
    dotnet test -c Release --no-build "$@"
sed -nE 's/.*<package line-rate="([0-9.]{1,5})[0-9]*".* name="(SimdSignals(\.(Cli|Hosting|ML|VectorData))?)".*/\2 \1/p' \
    artifacts/coverage.xml
