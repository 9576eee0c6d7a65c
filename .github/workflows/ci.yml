# The steps of .ci/run, as parallel jobs. Its step `workflows` fails if one is missing here.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  steps:
    name: ${{ matrix.steps }}
    runs-on: ubuntu-latest
    # The steps install Debian 12's packages, and boot its kernels.
    container: rust:1-bookworm
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - steps: format layers workflows scripts
          - steps: clippy lints
          - steps: test tools python package
          - steps: small
          - steps: fuzz
          - steps: firmware
          - steps: capi kernels
          - steps: c99 devices
          - steps: cross
          - steps: windows
    steps:
      - uses: actions/checkout@v4
      - name: Let git and cargo read the checkout as the container's user
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - if: contains(matrix.steps, 'workflows')
        uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run ${{ matrix.steps }}
      - if: failure() && matrix.steps == 'fuzz'
        uses: actions/upload-artifact@v4
        with:
          name: failing-inputs
          path: fuzz/artifacts
