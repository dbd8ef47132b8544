# shellcheck shell=bash
# Shared by the packaging checks. Consumers are built outside the checkout, in $work.
here=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$here"/{CMakeLists.txt,consumer.c,consumer.cc} "$work"

fail() {
  echo "$0: $*" >&2
  exit 1
}

# configure_consumer LANGUAGE METHOD [CMAKE_OPTION...]: from scratch, unless keep_build is set.
configure_consumer() {
  [[ -n ${keep_build:-} ]] || rm -rf "$work/build"
  cmake -S "$work" -B "$work/build" -G Ninja "-DLANGUAGE=$1" "-DMETHOD=$2" "${@:3}" >/dev/null
}

# run_consumer LANGUAGE METHOD [CMAKE_OPTION...]
run_consumer() {
  configure_consumer "$@"
  cmake --build "$work/build" -- --quiet
  ctest --test-dir "$work/build" --no-tests=error --output-on-failure >"$work/log" ||
    fail "$(cat "$work/log")"
  echo "$1 with $2: ok"
}
