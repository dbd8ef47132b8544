# shellcheck shell=bash
# Sourced from the checkout's root. Where ccache is installed, builds go through it, and checkouts in
# different folders share what it holds.
if command -v ccache >/dev/null; then
  export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache
  export CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1
fi
