#!/usr/bin/env bash
set -euo pipefail

root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
build=${DYNSEQ_BUILD:-$root/build}
suites=$root/workloads/suites

usage() {
    cat <<EOF
Installs what is missing, builds, and then:

  run_all.sh                    runs the quick suite and writes its report
  run_all.sh SUITE [OPTION...]  the same for a suite by name or path; options go to dynseq-bench run
  run_all.sh test               runs all tests

Suites: $(cd "$suites" && basename -s .json -- *.json | xargs)
Results go to a new folder in results/, or to --out DIR.
DYNSEQ_BUILD names the build folder, and CMAKE_ARGS holds options for CMake.
EOF
}

# compile TARGET [CMAKE OPTION...]
compile() {
    local extra
    read -ra extra <<<"${CMAKE_ARGS-}"
    echo "Building in $build" >&2
    cmake -S "$root" -B "$build" --log-level=WARNING "${extra[@]}" "${@:2}" >/dev/null
    cmake --build "$build" --target "$1" --parallel "$(nproc)"
}

run_tests() {
    "$root/scripts/install-packages" run test
    compile all -DDYNSEQ_TESTS=ON
    ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
}

run_suite() {
    local suite=$1 out="" options=() status=0
    shift
    [[ -f $suite ]] || [[ ! -f $suites/$suite.json ]] || suite=$suites/$suite.json
    if [[ ! -f $suite ]]; then
        echo "run_all.sh: there is no suite '$suite'. Give a file, or a name from --help." >&2
        exit 2
    fi
    while (($# > 0)); do
        case $1 in
        --out=*) out=${1#--out=} ;;
        --out) (($# > 1)) && out=$2 && shift ;;
        *) options+=("$1") ;;
        esac
        shift
    done
    out=${out:-$root/results/$(basename "$suite" .json)-$(date +%Y%m%d-%H%M%S)}

    "$root/scripts/install-packages" run
    compile dynseq-bench
    "$build/dynseq-bench" run "$suite" --out "$out" "${options[@]}" || status=$?
    ((status <= 1)) || exit "$status" # failed cells belong in the report
    "$("$root/scripts/find-python" matplotlib)" "$root/plots/dynseq-report" "$out"
    exit "$status"
}

case ${1-} in
-h | --help | help) usage ;;
test) run_tests "${@:2}" ;;
"" | -*) run_suite quick "$@" ;;
*) run_suite "$@" ;;
esac
