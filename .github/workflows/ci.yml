name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # On a copy, since git refuses a checkout that belongs to another user.
      - run: >
          docker run --rm --init -e CI -v "$PWD:/checkout:ro" debian:12
          sh -c 'cp -r /checkout /hufflane && /hufflane/.ci/run'
