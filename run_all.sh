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
  run_all.sh test [OPTION...]   runs all tests; options go to ctest
  run_all.sh gate [--accept]    judges bytes, work and instructions against .ci/baseline.json
  run_all.sh slurm SUITE --out DIR [OPTION...]   submits a suite to Slurm; see scripts/dynseq-slurm --help
  run_all.sh package            makes a Debian package in the build folder

Suites: $(cd "$suites" && basename -s .json -- *.json | xargs)
Their parts, and a few others, run by name too. docs/running.md says more.
Results go to a new folder in results/, or to --out DIR.
--plugin FILE adds a structure of your own, and may be given several times. A C++ source is built
in, and a C source or a shared object is loaded.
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
    "$root/scripts/check-requirements" "${needs-}"
}

# install_corpora SUITE. Whatever is wrong with the suite, the run will say.
install_corpora() {
    local packages
    mapfile -t packages < <("$build/dynseq-bench" packages "$1" 2>/dev/null)
    "$root/scripts/install-packages" --corpora "${packages[@]}" </dev/null || echo "Going on without those." >&2
}

# configure [CMAKE OPTION...]
configure() {
    local extra
    read -ra extra <<<"${CMAKE_ARGS-}"
    echo "Building in $build" >&2
    cmake -S "$root" -B "$build" --log-level=WARNING "-DDYNSEQ_PLUGINS=$plugins" "$@" "${extra[@]}" >/dev/null
}

# What a new build folder leaves for later. An old one keeps what it has, if that is enough.
on_demand() {
    local has
    has=$(sed -n 's/^DYNSEQ_ON_DEMAND:STRING=//p' "$build/CMakeCache.txt" 2>/dev/null) || true
    [[ -n $has && $has != most ]] || has=$1
    echo "-DDYNSEQ_ON_DEMAND=$has"
}

# compile TARGET [CMAKE OPTION...]
compile() {
    configure "${@:2}"
    cmake --build "$build" --target "$1" --parallel "$(nproc)" >&2
}

run_suite() {
    local suite=$1 bundled out="" options=() status=0
    shift
    for bundled in "$suite" "$suites"/{,*/}"$(basename -- "$suite" .json).json" ""; do
        [[ ! -f $bundled ]] || break
    done
    [[ -n $bundled ]] || refuse "there is no suite '$suite'. Give a file, or a name from --help."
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
    out=${out:-$root/results/$(basename "$suite" .json)-$(date +%Y%m%d-%H%M%S)}

    needs=report prepare
    compile dynseq-bench "$(on_demand most)"
    install_corpora "$suite"
    "$build/dynseq-bench" run "$suite" --out "$out" "${loaded[@]}" "${options[@]}" || status=$?
    ((status <= 1)) || exit "$status" # failed cells belong in the report
    "$("$root/scripts/find-python" matplotlib jinja2)" "$root/plots/dynseq-report" "$out"
    exit "$status"
}

plugins="" loaded=() arguments=()
while (($# > 0)); do
    if [[ $1 == --plugin ]]; then
        [[ -f ${2-} ]] || refuse "--plugin needs a file, and '${2-}' is none."
        case $2 in
        *.c | *.json | *.so | *.so.[0-9]*) loaded+=(--plugin "$2") ;;
        *) plugins+="$(realpath -- "$2");" ;;
        esac
        shift
    else
        arguments+=("$1")
    fi
    shift
done
set -- "${arguments[@]}"

case ${1-} in
-h | --help | help) usage ;;
test)
    prepare test
    "$root/scripts/install-packages" --slurm "$(realpath --canonicalize-missing "$build")/slurm"
    compile all -DDYNSEQ_TESTS=ON "$(on_demand tunings)"
    ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error "${@:2}"
    ;;
gate)
    build=${DYNSEQ_BUILD:-$root/build-avx2} # valgrind cannot run AVX-512
    prepare gate
    compile dynseq-bench -DDYNSEQ_KERNELS=avx2 "$(on_demand tunings)"
    "$build/dynseq-bench" gate "$suites/tracking/gate.json" --baseline "$root/.ci/baseline.json" "${loaded[@]}" "${@:2}"
    ;;
slurm)
    needs=report prepare
    compile dynseq-bench -DDYNSEQ_ON_DEMAND=none # a node may have no compiler
    for ((at = 2; at <= $#; at++)); do # the suite is the first argument that belongs to no option
        case ${!at} in
        --out | --shards | --filter) at=$((at + 1)) ;;
        -*) ;;
        *) install_corpora "${!at}" && break ;;
        esac
    done
    DYNSEQ_BENCH=$build/dynseq-bench "$root/scripts/dynseq-slurm" "${loaded[@]}" "${@:2}"
    ;;
package)
    prepare package
    configure
    cpack --config "$build/CPackConfig.cmake" -B "$build"
    ;;
"" | -*) run_suite quick "$@" ;;
*) run_suite "$@" ;;
esac
