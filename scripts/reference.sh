#!/bin/bash
# Computes the paper's tables and figures again, into results/reference or the folder given.
# MIXEDDG names the program to use; without it, one is built from this checkout.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
destination=${1:-$root/results/reference}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [ -z "${MIXEDDG:-}" ]; then
    dotnet publish "$root/src/MixedDg.Cli" -c Release -o "$work/program" -v quiet --nologo
    MIXEDDG=$work/program/mixeddg
fi

run() {
    echo "$1"
    "$MIXEDDG" run "$root/configs/paper/$1.toml" --out "$work/$1" > /dev/null 2> "$work/log" || { cat "$work/log" >&2; exit 1; }
    mkdir -p "$destination/$1"
}

# keep STUDY FILE [NAME]
keep() {
    cp "$work/$1/$2" "$destination/$1/${3:-$2}"
}

for study in biharmonic-1d biharmonic-2d linear-ch-growing linear-ch-steady linear-ch-decaying hinged-1d; do
    run "$study"
    for kind in csv md tex svg; do
        keep "$study" "convergence.$kind"
    done
done

run clamped-1d
keep clamped-1d convergence.csv
keep clamped-1d convergence.md
for degree in 1 2 3 4; do
    keep clamped-1d "plots/order-$degree.svg" "beta1-k$degree.svg"
done
keep clamped-1d plots/order-5.svg beta0-k1.svg

run pattern-selection
keep pattern-selection plots/solution-1.svg profiles-L4.svg
keep pattern-selection plots/solution-2.svg profiles-L14.svg
keep pattern-selection plots/energy.svg energy.svg

# The summary, less the columns that depend on the machine.
awk -F, -v OFS=, 'NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
    { print $column["parameters.L"], $column["degree"], $column["cells"], $column["dt"], $column["l2_norm"], $column["energy"] }' \
    "$work/pattern-selection/summary.csv" > "$destination/pattern-selection/final.csv"
