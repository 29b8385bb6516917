#!/bin/bash
#SBATCH --job-name=mixeddg-report
#SBATCH --ntasks=1
#SBATCH --open-mode=append
#
# Builds the tables and the page from whatever runs the folders hold. afterany runs it even if tasks fail.
#
#   sbatch --dependency=afterany:JOB report.sbatch [MIXEDDG=PROGRAM] DIR...
set -u
while [[ ${1:-} == MIXEDDG*=* ]]; do export "${1?}"; shift; done
exec "${MIXEDDG:-mixeddg}" report "$@"
