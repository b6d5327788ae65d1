name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container: debian:12
    # A run with empty caches takes hours, and only one that passes fills them.
    timeout-minutes: 300
    steps:
      - name: Install Git, so that the checkout is a repository
        run: |
          apt-get -qq update
          apt-get -qq install --no-install-recommends git ca-certificates
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/ccache
            ~/.cache/runnel/lint
          key: ci-${{ github.sha }}
          restore-keys: ci-
      - run: .ci/run
