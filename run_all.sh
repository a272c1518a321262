#!/usr/bin/env bash
set -euo pipefail

root=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
build=${DYNSEQ_BUILD:-$root/build}
suites=$root/workloads/suites

usage() {
    cat <<EOF
Installs what is missing, builds, and then:

  run_all.sh                    runs the quick suite and writes its report
  run_all.sh --file my.txt      the same for a file of yours; dynseq-bench run --help has more flags
  run_all.sh SUITE [OPTION...]  the same for a suite by name or path; options go to dynseq-bench run
  run_all.sh test [OPTION...]   runs the tests; options go to ctest
  run_all.sh test --full        also those that need Slurm, LaTeX, Rust or a package
  run_all.sh micro [OPTION...]  times each call of the library; options go to Google Benchmark
  run_all.sh gate [--accept]    judges bytes, work and instructions against .ci/baseline.json
  run_all.sh slurm SUITE --out DIR [OPTION...]   submits a suite to Slurm; see scripts/dynseq-slurm --help
  run_all.sh package            makes a Debian package in the build folder

Suites: $(cd "$suites" && basename -s .json -- *.json | xargs)
Their parts, and a few others, run by name too. docs/running.md says more.
Results go to a new folder in results/, or to --out DIR.
--plugin FILE adds a structure of your own, and may be given several times.
DYNSEQ_BUILD names the build folder, and CMAKE_ARGS holds options for CMake.
EOF
}

refuse() {
    echo "run_all.sh: $1" >&2
    exit 2
}

# prepare PACKAGE_GROUP...
prepare() {
    if ! "$root/scripts/install-packages" run optional "$@" </dev/null; then # a suite may read its input from there
        "$root/scripts/install-packages" run "$@" </dev/null
        echo "Going on without those." >&2
    fi
    "$root/plots/dynseq-report" --help >/dev/null # it checks its Python, and CMake checks the rest
}

# install_corpora SUITE|FLAG... Whatever is wrong with them, the run will say.
install_corpora() {
    local packages
    mapfile -t packages < <("$build/dynseq-bench" packages "$@" 2>/dev/null)
    "$root/scripts/install-packages" --corpora "${packages[@]}" </dev/null || echo "Going on without those." >&2
}

# compile TARGET [CMAKE OPTION...]
compile() {
    local extra
    read -ra extra <<<"${CMAKE_ARGS-}"
    echo "Building in $build" >&2
    CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S "$root" -B "$build" --log-level=WARNING "${@:2}" "${extra[@]}" >/dev/null
    cmake --build "$build" --target "$1" --parallel "$(nproc)" >&2
}

# run_suite SUITE [OPTION...], where SUITE is empty if flags stand in its place.
run_suite() {
    local suite=$1 name=${1:-run} bundled out="" options=() status=0
    shift
    for bundled in "$suite" "$suites"/{,*/}"$(basename -- "$suite" .json).json" ""; do
        [[ ! -f $bundled ]] || break
    done
    [[ -n $bundled || -z $suite ]] || refuse "there is no suite '$suite'. Give a file, or a name from --help."
    while (($# > 0)); do
        case $1 in
        --out=*) out=${1#--out=} ;;
        --out) (($# > 1)) || refuse "--out needs a folder." ;;&
        --out) out=$2 && shift ;;
        *) options+=("$1") ;;
        esac
        shift
    done
    [[ -n $out || " ${options[*]} " != *" --resume "* ]] || refuse "--resume needs the run's --out DIR."
    out=${out:-$root/results/$(basename "$name" .json)-$(date +%Y%m%d-%H%M%S)}

    prepare
    compile dynseq-bench
    if [[ -n $suite ]]; then install_corpora "$suite"; else install_corpora "${options[@]}"; fi
    "$build/dynseq-bench" run ${suite:+"$suite"} --out "$out" "${options[@]}" || status=$?
    ((status <= 1)) || exit "$status" # failed cells belong in the report
    "$root/plots/dynseq-report" "$out"
    exit "$status"
}

# A plugin may stand before the command.
plugins=()
while [[ ${1-} == --plugin ]] && (($# > 1)); do
    plugins+=("$1" "$2")
    shift 2
done
set -- "$@" "${plugins[@]}"

case ${1-} in
-h | --help | help) usage ;;
test)
    groups=(test) chosen=(--label-exclude full)
    if [[ ${2-} == --full ]]; then
        shift
        groups+=(full) chosen=()
        "$root/scripts/install-packages" --unpack "$(realpath --canonicalize-missing "$build")/unpacked"
    fi
    prepare "${groups[@]}"
    compile all -DDYNSEQ_TESTS=ON
    # One more than there are cores, as a test may wait for a module that another is compiling.
    ctest --test-dir "$build" --parallel $(($(nproc) + 1)) --output-on-failure --no-tests=error "${chosen[@]}" "${@:2}"
    ;;
micro)
    prepare
    compile dynseq-micro
    "$build/micro/dynseq-micro" "${@:2}"
    ;;
gate)
    prepare gate
    compile dynseq-bench
    "$build/dynseq-bench" gate "$suites/tracking/gate.json" --baseline "$root/.ci/baseline.json" "${@:2}"
    ;;
slurm)
    prepare
    compile dynseq-bench
    for ((at = 2; at <= $#; at++)); do # the suite is the first argument that belongs to no option
        case ${!at} in
        --out | --shards | --filter | --plugin) at=$((at + 1)) ;;
        -*) ;;
        *) install_corpora "${!at}" && break ;;
        esac
    done
    DYNSEQ_BENCH=$build/dynseq-bench "$root/scripts/dynseq-slurm" "${@:2}"
    ;;
package)
    prepare package
    compile dynseq-bench
    cpack --config "$build/CPackConfig.cmake" -B "$build"
    ;;
"" | -*)
    if [[ " $* " =~ \ --(file|corpus|generator|n|sigma|structures|workloads)[\ =] ]]; then
        run_suite "" "$@"
    else
        run_suite quick "$@"
    fi
    ;;
*) run_suite "$@" ;;
esac
