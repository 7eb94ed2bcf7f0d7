# scan_finding rules.
- name: only what the base lacks is new
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: &project {id: 300, path: orbit/infra/gateway, default_branch: trunk, protected_branches: [trunk, "lts/*"], groups: [{id: 30, path: orbit}, {id: 31, path: orbit/infra}]}
    users: &users
      - {id: 1, username: kim, role: developer}
      - {id: 2, username: lee, role: maintainer, groups: [{id: 40, path: orbit/security}]}
      - {id: 3, username: max, role: owner}
      - {id: 4, username: noa, role: reporter}
      - {id: 5, username: oli, groups: [{id: 40, path: orbit/security}]}
    merge_request: &change {author: kim, source_branch: retry, target_branch: trunk, head_sha: b2, commits: [{sha: b1, author: kim, committer: max}, {sha: b2, author: kim, committer: kim}]}
    scans:
      source: {complete: true, scanners: [sast], findings: [{id: old, scanner: sast, severity: high}, {id: fresh, scanner: sast, severity: high}]}
      target: {complete: true, scanners: [sast], findings: [{id: old, scanner: sast, severity: low}]}
  expect: {status: pending, violations: {review: [fresh]}}
- name: a dismissed copy does not hide an open one
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [new_needs_triage]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast], findings: [{id: x, scanner: sast, severity: high, dismissed: true}, {id: x, scanner: sast, severity: high}]}
  expect: {status: pending, violations: {review: [x]}}
- name: plain scanners share an allowance
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast, dast], vulnerabilities_allowed: 1, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast, dast], findings: [{id: s, scanner: sast, severity: high}, {id: d, scanner: dast, severity: high}]}
  expect: {status: pending, violations: {review: [d, s]}}
- name: scanner objects do not
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [{type: sast}, {type: dast}], vulnerabilities_allowed: 1, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast, dast], findings: [{id: s, scanner: sast, severity: high}, {id: d, scanner: dast, severity: high}]}
  expect: {status: approved, violations: {review: []}}
- name: a malicious finding passes no filter
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [{type: dependency_scanning, is_malicious: true}], vulnerabilities_allowed: 9, severity_levels: [critical], vulnerability_states: [confirmed]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [dependency_scanning], findings: [{id: m, scanner: dependency_scanning, severity: info, malicious: true}]}
  expect: {status: pending, violations: {review: [m]}}
- name: an exploit filter skips findings without data
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [dependency_scanning], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [], vulnerability_attributes: {epss_score: {operator: less_than, value: 0.2}}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [dependency_scanning], findings: [{id: bare, scanner: dependency_scanning, severity: high}, {id: low, scanner: dependency_scanning, severity: high, epss: 0.1}, {id: edge, scanner: dependency_scanning, severity: high, epss: 0.2}]}
  expect: {status: pending, violations: {review: [low]}}
- name: beside a new state, an unreported vulnerability is not counted
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [new_needs_triage, detected]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast]}
      target: {complete: true, scanners: [sast], findings: [{id: seen, scanner: sast, severity: high}]}
    now: "2026-05-04T00:00:00Z"
    vulnerabilities:
      - {id: seen, scanner: sast, severity: high, state: detected, detected_at: "2026-01-01T00:00:00Z"}
      - {id: unseen, scanner: sast, severity: high, state: detected, detected_at: "2026-01-01T00:00:00Z"}
  expect: {status: pending, violations: {review: [seen]}}
- name: less_than includes the limit
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [detected], vulnerability_age: {operator: less_than, value: 1, interval: week}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    now: "2026-05-04T00:00:00Z"
    vulnerabilities:
      - {id: seven, scanner: sast, severity: high, state: detected, detected_at: "2026-04-27T00:00:00Z"}
      - {id: eight, scanner: sast, severity: high, state: detected, detected_at: "2026-04-26T00:00:00Z"}
  expect: {status: pending, violations: {review: [seven]}}
- name: failing open does not end the wait
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: pending, errors: {review: [SCANS_PENDING]}}
- name: a rule for all scanners notices any that is removed
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast]}
      target: {complete: true, scanners: [sast, dast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}}
- name: a named scanner is required without a base
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast, dast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}}
- name: a named scanner that ran on neither side is missing
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast, dast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [ARTIFACTS_MISSING]}}
- name: a failed scan needs approval
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [sast], failed_scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_NOT_SUCCEEDED]}}
- name: an approval covers a missing scan
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
    scans:
      source: {complete: true, scanners: []}
  expect: {status: approved, errors: {review: [ARTIFACTS_MISSING]}}
- name: an execution policy excuses a missing scan
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {unblock_rules_using_execution_policies: true}
    scan_execution_policy:
      - {name: scan, enabled: true, rules: [{type: pipeline, branch_type: all}], actions: [{scan: sast}]}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: []}
  expect: {status: approved, errors: {review: []}}
- name: but not a failed one
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {unblock_rules_using_execution_policies: true}
    scan_execution_policy:
      - {name: scan, enabled: true, rules: [{type: pipeline, branch_type: all}], actions: [{scan: sast}]}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: [], failed_scanners: [sast]}
  expect: {status: pending}
- name: nor when it is disabled
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {unblock_rules_using_execution_policies: true}
    scan_execution_policy:
      - {name: scan, enabled: false, rules: [{type: pipeline, branch_type: all}], actions: [{scan: sast}]}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: []}
  expect: {status: pending}
- name: nor when it runs on other branches
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {unblock_rules_using_execution_policies: true}
    scan_execution_policy:
      - {name: scan, enabled: true, rules: [{type: pipeline, branches: [nightly]}], actions: [{scan: sast}]}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    scans:
      source: {complete: true, scanners: []}
  expect: {status: pending}
