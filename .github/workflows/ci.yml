name: CI
on:
  push:
  pull_request:
  # These two run .ci/run --full.
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    env:
      FULL: ${{ (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch') && '--full' || '' }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # What ccache, clang-tidy and pip keep. The full run starts from nothing, as a new machine does.
      - if: env.FULL == ''
        uses: actions/cache@v4
        with:
          path: ${{ runner.temp }}/cache
          key: ci-${{ github.sha }}
          restore-keys: ci-
      # On a copy, since git refuses a checkout that belongs to another user. pip does the same with
      # a cache, so that changes hands for the run.
      - run: |
          cache=$RUNNER_TEMP/cache
          mkdir -p "$cache" && sudo chown -R 0:0 "$cache"
          docker run --rm --init -e CI -e FULL -e CCACHE_MAXSIZE=1G -v "$PWD:/checkout:ro" \
            -v "$cache:/root/.cache" debian:12 \
            sh -c 'cp -r /checkout /hufflane && /hufflane/.ci/run $FULL'
          [ -n "$FULL" ] || sudo chown -R "$(id -u):$(id -g)" "$cache"
