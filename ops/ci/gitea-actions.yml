# Save as .gitea/workflows/countersign.yml. Set the variables COUNTERSIGN_URL and COUNTERSIGN_JAR_URL (where you serve
# countersign.jar), and the secrets COUNTERSIGN_TOKEN and COUNTERSIGN_BASELINE_TOKEN, the first two tokens of docs/scans.md.
# A fork gets no secret, but any writer's workflow can read both. If you do not trust every writer with the baseline,
# scan main from a repository that they cannot write to.
name: Scan
on:
  pull_request:
  push:
    branches: [main]

jobs:
  scan:
    runs-on: ubuntu-latest
    env:
      COUNTERSIGN_URL: ${{ vars.COUNTERSIGN_URL }}
      COUNTERSIGN_JAR_URL: ${{ vars.COUNTERSIGN_JAR_URL }}
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.event.pull_request.head.sha || github.sha }}
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
      - run: curl --fail --silent --show-error --location --output /tmp/countersign.jar "$COUNTERSIGN_JAR_URL"
      - run: pipx run semgrep scan --config auto --sarif --output semgrep.sarif
      - run: |
          java -jar /tmp/countersign.jar scan upload semgrep.sarif
          java -jar /tmp/countersign.jar scan complete
        env:
          COUNTERSIGN_TOKEN: ${{ github.event_name == 'push' && secrets.COUNTERSIGN_BASELINE_TOKEN || secrets.COUNTERSIGN_TOKEN }}
      - if: ${{ failure() }}
        run: java -jar /tmp/countersign.jar scan complete --status failed
        env:
          COUNTERSIGN_TOKEN: ${{ github.event_name == 'push' && secrets.COUNTERSIGN_BASELINE_TOKEN || secrets.COUNTERSIGN_TOKEN }}
