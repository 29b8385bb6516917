# shellcheck shell=bash
# The steps that the test scripts share. They source this in the checkout's root, with $output set.

install=true skips_fail=false
passed=0 failed=0 skipped=0
# shellcheck disable=SC2034
cluster_packages=(mpich openmpi-bin slurmctld slurmd slurm-client munge libpmix-dev)
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# Slurm's commands must reach no cluster but those that the tests start.
export SLURM_CONF=/dev/null

rm -rf "${output:?}"
mkdir -p "$output"

heading() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# install_packages PACKAGE...
install_packages() {
    local package missing=() root=()
    if ! $install || ! command -v apt-get >/dev/null; then return 0; fi
    heading "packages"
    for package in "$@"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    [[ $EUID -eq 0 ]] || root=(sudo)
    echo "Installing ${missing[*]}"
    if ! { "${root[@]}" apt-get update -qq && "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >"$output/install.log"; }; then
        echo "The packages could not be installed, so the tests that need them will be skipped."
    fi
}

# build FOLDER builds the solution or project there.
build() {
    heading "build"
    dotnet build "$1" -c Release -v quiet || abandon
}

abandon() {
    echo "0 passed, 1 failed, 0 skipped"
    exit 1
}

# Installs the program that the tests run. It shares no file with the build, so it may go on beside that.
export MIXEDDG_TEST_PROGRAM=$output/tool/mixeddg
install_tool() { scripts/install-tool.sh "$output/tool"; }

# run_tests PROJECT [VARIABLE=VALUE...] [-- OPTION...], with the options of xunit
run_tests() {
    local project=$1 results=$output/$1.xml status=0 totals variables=()
    heading "$*"
    shift
    while [[ $# -gt 0 && $1 != -- ]]; do variables+=("$1"); shift; done
    rm -f "$results"
    env "${variables[@]}" dotnet "tests/$project/bin/Release/net10.0/$project.dll" \
        -noLogo -noColor -xml "$results" "${@:2}" || status=$?
    totals=$(grep -so '<assembly [^>]*>' "$results" || true)
    count() { [[ $totals =~ \ $1=\"([0-9]+)\" ]] && echo "${BASH_REMATCH[1]}" || echo 0; }
    passed=$((passed + $(count passed))) failed=$((failed + $(count failed))) skipped=$((skipped + $(count skipped)))
    if [[ $(count failed) -eq 0 && ($status -ne 0 || $(($(count passed) + $(count skipped))) -eq 0) ]]; then
        echo "FAILED: $project did not run to its end"
        failed=$((failed + 1))
    fi
}

# beside COMMAND runs tests at a low priority while the script goes on; gather then shows and counts them.
beside() {
    (
        renice -n 10 -p "$BASHPID" >/dev/null
        before=("$passed" "$failed" "$skipped")
        "$@"
        echo "$((passed - before[0])) $((failed - before[1])) $((skipped - before[2]))" >"$output/beside.counts"
    ) >"$output/beside.log" 2>&1 &
    beside_job=$!
}

gather() {
    local counts=(0 1 0)
    if wait "$beside_job"; then read -ra counts <"$output/beside.counts"; fi
    cat "$output/beside.log"
    passed=$((passed + counts[0])) failed=$((failed + counts[1])) skipped=$((skipped + counts[2]))
}

conclude() {
    heading "result"
    echo "$passed passed, $failed failed, $skipped skipped"
    [[ $failed -eq 0 && ($skipped -eq 0 || $skips_fail == false) ]]
}
