# Save as .github/workflows/countersign.yml. Set the variables COUNTERSIGN_URL, COUNTERSIGN_AUDIENCE (the connection's
# ciAudience) and COUNTERSIGN_IMAGE (built from ops/Dockerfile). It needs no secret. See docs/scans.md.
name: Scan
on:
  pull_request:
  push:
    branches: [main]
permissions:
  contents: read

jobs:
  scan:
    runs-on: ubuntu-latest
    container: semgrep/semgrep
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.event.pull_request.head.sha || github.sha }}
      - run: semgrep scan --config auto --sarif --output semgrep.sarif
      - uses: actions/upload-artifact@v4
        with:
          # A fork gets no token, so Countersign fetches its report, by the name's prefix.
          name: ${{ github.event.pull_request.head.repo.fork && 'countersign-semgrep' || 'semgrep' }}
          path: semgrep.sarif

  # A job of its own, so that the change's code never runs where the token can be had.
  upload:
    needs: scan
    if: ${{ !github.event.pull_request.head.repo.fork }}
    runs-on: ubuntu-latest
    permissions:
      id-token: write
    container:
      image: ${{ vars.COUNTERSIGN_IMAGE }}
      options: --user root
    env:
      COUNTERSIGN_URL: ${{ vars.COUNTERSIGN_URL }}
      COUNTERSIGN_AUDIENCE: ${{ vars.COUNTERSIGN_AUDIENCE }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: semgrep
      - run: countersign scan upload semgrep.sarif
