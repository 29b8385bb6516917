#!/bin/bash
# Packs this checkout and installs the tool in a folder, in the README's way, for tests and benchmarks.
#
#   scripts/install-tool.sh FOLDER
set -euo pipefail
folder=${1:?give the folder to install in}
root=$(dirname "$0")/..
work=$root/artifacts/tool

rm -rf "$work/packages" "$folder/mixeddg" "$folder/.store/mixeddg.cli"
dotnet pack "$root/src/MixedDg.Cli" -c Release -v quiet -p:RunAnalyzers=false --artifacts-path "$work" -o "$work/packages"
dotnet tool install MixedDg.Cli --tool-path "$folder" --source "$work/packages" >/dev/null
