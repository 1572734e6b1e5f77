# Sourced by the simulator's benchmarks: a scratch folder, a meshlab binary, and a stopwatch.
# shellcheck shell=bash

export LC_ALL=C
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "${0##*/}: $*" >&2
  exit 2
}

# need PROGRAM DEBIAN_PACKAGE
need() {
  command -v "$1" >/dev/null || fail "$1 is missing: apt-get install $2"
}

need jq jq
need /usr/bin/time time

# Sets $meshlab to $MESHLAB, or to a fresh build.
build_meshlab() {
  meshlab=${MESHLAB:-$scratch/meshlab}
  [[ -n ${MESHLAB:-} ]] || (cd "$root" && CGO_ENABLED=0 go build -o "$meshlab" ./cmd/meshlab)
}

# measure TIMES COMMAND… leaves the command's output in $scratch/out. It prints, as JSON, the wall
# time, CPU time and peak memory of the whole process, from the run with the median CPU time.
measure() {
  local times=$1 TIMEFORMAT='%R %U %S' run
  shift
  for ((run = 0; run < times; run++)); do
    { time /usr/bin/time -o "$scratch/memory" -f %M "$@" >"$scratch/out" 2>"$scratch/err"; } 2>&1 ||
      fail "$* failed: $(tail -n 5 "$scratch/err")"
    cat "$scratch/memory"
  done >"$scratch/figures"
  jq -s '[range(0; length; 4) as $i | .[$i:$i + 4] | {wall: .[0], cpu: (.[1] + .[2]), mb: (.[3] / 1024)}]
    | sort_by(.cpu) | .[length / 2 | floor]' "$scratch/figures"
}
