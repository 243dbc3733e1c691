name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Install the programs that the tests talk to
        run: |
          sudo apt-get update
          sudo DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
            tshark mosquitto mosquitto-clients
      # A test of the gateway and Chromium's sandbox both make a user namespace, which Ubuntu forbids by default.
      - name: Allow user namespaces
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      # The recorded traffic is not in the repository, so its tests are skipped here. The log says which.
      - name: Run the README's test command
        run: dotnet test WirelessHart.Mote.sln

  radio:
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    strategy:
      matrix:
        board: [dk, dongle, other]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Install the cross compiler
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends make gcc-arm-none-eabi
      - name: Build the image
        run: make -C boards/nrf52840-radio BOARD=${{ matrix.board }}
      - uses: actions/upload-artifact@v4
        with:
          name: radio-${{ matrix.board }}
          path: boards/nrf52840-radio/build/${{ matrix.board }}/radio.hex
          if-no-files-found: error
