  - file: deployments.rego
    name: A second pair of eyes
    description: Someone other than its author confirms each change to production.
    applies_to: runs
    labels: ["autoattach:production"]
