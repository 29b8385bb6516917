#!/bin/bash
# Installs what the tests need (on Debian and Ubuntu), checks the code's form, builds, and runs every test.
#
#   scripts/test.sh [--no-install] [--no-skips]
#
#   --no-install  installs nothing; tests that lack a program are skipped
#   --no-skips    a skipped test or check fails the run
set -euo pipefail
cd "$(dirname "$0")/.."
output=$PWD/artifacts/test
# shellcheck source=scripts/test-steps.sh
source scripts/test-steps.sh

for option in "$@"; do
    case $option in
        --no-install) install=false ;;
        --no-skips) skips_fail=true ;;
        *) echo "usage: scripts/test.sh [--no-install] [--no-skips]" >&2; exit 2 ;;
    esac
done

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

install_packages "${cluster_packages[@]}" libopenblas0-pthread gcc libc6-dev qemu-user \
    python3-numpy python3-pandas python3-h5py python3-xarray python3-h5netcdf python3-netcdf4 python3-matplotlib \
    python3-pil chromium python3-vtk9 texlive-latex-base texlive-latex-recommended poppler-utils bsdutils shellcheck flake8 mypy
install_tool &
installing=$!
build .

mapfile -t shell_files < <(sources -name '*.sh' -o -name '*.sbatch' -o -path './.ci/*')
mapfile -t python_files < <(sources -name '*.py')
check dotnet tool restore
check dotnet csharpier check .
check dotnet format --verify-no-changes
check shellcheck "${shell_files[@]}"
if [[ ${#python_files[@]} -gt 0 ]]; then
    check flake8 "${python_files[@]}"
    mapfile -t typed_files < <(sources -name '*.py' -not -path './tests/*')
    check mypy --cache-dir "$output/mypy" "${typed_files[@]}"
fi

# The numerics, also on the paths that other machines take. In the native program Vector<T> may have 512 bits.
numerics() {
    run_tests MixedDg.Tests
    run_tests MixedDg.Tests MIXEDDG_VECTOR_BITS=128 MIXEDDG_BLAS=none
    if grep -qs avx512f /proc/cpuinfo; then
        run_tests MixedDg.Tests MIXEDDG_VECTOR_BITS=256 DOTNET_MaxVectorTBitWidth=512
    fi
}

run_tests MixedDg.Batch.Tests
wait "$installing" || abandon

# The command's tests run one at a time, and often wait.
beside numerics
run_tests MixedDg.Cli.Tests
gather

conclude
