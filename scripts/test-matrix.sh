#!/bin/bash
# The slower tests: each MPI under mpiexec and srun, several hosts, two clusters, and MKL. Run it as root.
#
#   scripts/test-matrix.sh [--no-install] [--no-skips] [libraries] [hosts] [clusters] [mkl]
#
#   --no-install  installs nothing; tests that lack a program are skipped
#   --no-skips    a skipped test fails the run
#
# Without a part named, it runs all four. It installs Debian's packages, and conda-forge's into artifacts/conda,
# for which micromamba, mamba or conda must be on the PATH.
set -euo pipefail
cd "$(dirname "$0")/.."
output=$PWD/artifacts/matrix
# shellcheck source=scripts/test-steps.sh
source scripts/test-steps.sh

parts=()
for option in "$@"; do
    case $option in
        --no-install) install=false ;;
        --no-skips) skips_fail=true ;;
        libraries | hosts | clusters | mkl) parts+=("$option") ;;
        *) echo "usage: $0 [--no-install] [--no-skips] [libraries] [hosts] [clusters] [mkl]" >&2; exit 2 ;;
    esac
done
[[ ${#parts[@]} -gt 0 ]] || parts=(libraries hosts clusters mkl)

# Each MPI has an environment of its own, named after its package.
export MIXEDDG_TEST_MPI=$PWD/artifacts/conda
install_mpis() {
    local conda package prefix
    $install || return 0
    for package in mpich=5 openmpi=5 'impi_rt>=2021.17'; do
        prefix=$MIXEDDG_TEST_MPI/${package%%[=>]*}
        [[ ! -e $prefix/bin/mpiexec ]] || continue
        if ! conda=$(command -v micromamba || command -v mamba || command -v conda); then
            echo "error: $package comes from conda-forge. Put micromamba, mamba or conda on the PATH." >&2
            exit 2
        fi
        echo "Installing $package"
        "$conda" create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$package"
    done
}

run_class() { run_tests MixedDg.Cli.Tests -- -explicit only -class "MixedDg.Cli.Tests.Matrix.$1"; }

install_packages "${cluster_packages[@]}" gcc libc6-dev iproute2 slurmdbd mariadb-server-core mariadb-client-core
build tests/MixedDg.Cli.Tests
install_tool || abandon
for part in "${parts[@]}"; do
    case $part in
        libraries) install_mpis; run_class LibraryTests ;;
        hosts) install_mpis; run_class HostTests ;;
        clusters) run_class TwoClusterTests ;;
        mkl)
            heading "MKL"
            if scripts/matrix/mkl.sh; then passed=$((passed + 1)); else failed=$((failed + 1)); fi
            ;;
    esac
done
conclude
