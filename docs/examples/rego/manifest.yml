policies:
  - {file: two-approvals.rego, name: Two approvals, applies_to: runs, labels: ["autoattach:production"]}
  - {file: two-either-way.rego, name: Two either way, applies_to: runs}
  - {file: task-allow-list.rego, name: Task allow-list, applies_to: runs}
  - file: director-or-both-teams.rego
    name: A director or both teams
    applies_to: runs
    teams: {Director: acme/directors, Operations: acme/ops, Security: acme/appsec}
  - {file: private-workers.rego, name: Private workers, applies_to: runs, labels: ["autoattach:private"]}
  - file: new-critical-findings.rego
    name: New critical findings
    applies_to: merge_requests
    teams: {Security: acme/appsec}
