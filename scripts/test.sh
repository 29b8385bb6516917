#!/bin/bash
# Installs what the tests need (on Debian and Ubuntu), checks the code's form, builds, and runs every test.
#
#   scripts/test.sh [--no-install] [--no-skips]
#
#   --no-install  installs nothing; tests that lack a program are skipped
#   --no-skips    a skipped test or check fails the run
set -euo pipefail
cd "$(dirname "$0")/.."

install=true skips_fail=false
for option in "$@"; do
    case $option in
        --no-install) install=false ;;
        --no-skips) skips_fail=true ;;
        *) echo "usage: scripts/test.sh [--no-install] [--no-skips]" >&2; exit 2 ;;
    esac
done

packages=(mpich openmpi-bin libopenblas0-pthread slurmctld slurmd slurm-client munge libpmix-dev
    python3-vtk9 texlive-latex-base texlive-latex-recommended poppler-utils bsdutils shellcheck flake8 mypy)
output=$PWD/artifacts/test
passed=0 failed=0 skipped=0
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
rm -rf "$output"
mkdir -p "$output"

heading() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

install_packages() {
    local package missing=() root=()
    for package in "${packages[@]}"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    [[ $EUID -eq 0 ]] || root=(sudo)
    echo "Installing ${missing[*]}"
    "${root[@]}" apt-get update -qq &&
        "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >"$output/install.log"
}

# A check of form counts only when it fails or cannot run.
check() {
    heading "$1"
    if ! command -v "$1" >/dev/null; then
        echo "SKIPPED: $1 is not installed"
        skipped=$((skipped + 1))
    elif ! "$@"; then
        echo "FAILED: $*"
        failed=$((failed + 1))
    fi
}

sources() { find . \( -name .git -o -name bin -o -name obj -o -name artifacts \) -prune -o -type f \( "$@" \) -print | sort; }

# run_tests PROJECT [VARIABLE=VALUE...]
run_tests() {
    local project=$1 results=$output/results.xml status=0 totals
    shift
    heading "$project $*"
    rm -f "$results"
    env "$@" dotnet "tests/$project/bin/Release/net10.0/$project.dll" -noLogo -noColor -xml "$results" || status=$?
    totals=$(grep -so '<assembly [^>]*>' "$results" || true)
    count() { [[ $totals =~ \ $1=\"([0-9]+)\" ]] && echo "${BASH_REMATCH[1]}" || echo 0; }
    passed=$((passed + $(count passed))) failed=$((failed + $(count failed))) skipped=$((skipped + $(count skipped)))
    if [[ $(count failed) -eq 0 && ($status -ne 0 || $(count total) -eq 0) ]]; then
        echo "FAILED: $project did not run to its end"
        failed=$((failed + 1))
    fi
}

if $install && command -v apt-get >/dev/null; then
    heading "packages"
    install_packages || echo "The packages could not be installed, so the tests that need them will be skipped."
fi

heading "build"
if ! { dotnet build -c Release -v quiet && dotnet publish src/MixedDg.Cli -c Release -v quiet -o "$output/program"; }; then
    echo "0 passed, 1 failed, 0 skipped"
    exit 1
fi

mapfile -t shell_files < <(sources -name '*.sh' -o -name '*.sbatch' -o -path './.ci/*')
mapfile -t python_files < <(sources -name '*.py')
check dotnet format --verify-no-changes
check shellcheck "${shell_files[@]}"
if [[ ${#python_files[@]} -gt 0 ]]; then
    check flake8 "${python_files[@]}"
    check mypy --cache-dir "$output/mypy" "${python_files[@]}"
fi

for folder in tests/*.Tests; do
    run_tests "${folder#tests/}" MIXEDDG_TEST_PROGRAM="$output/program/mixeddg"
done

# The numerics again, on the paths that other machines take.
run_tests MixedDg.Tests MIXEDDG_VECTOR_BITS=256
run_tests MixedDg.Tests MIXEDDG_VECTOR_BITS=128 MIXEDDG_BLAS=none

heading "result"
echo "$passed passed, $failed failed, $skipped skipped"
[[ $failed -eq 0 && ($skipped -eq 0 || $skips_fail == false) ]]
