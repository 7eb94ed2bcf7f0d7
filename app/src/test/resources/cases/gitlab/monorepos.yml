# Scans that reported on the merge base and not on the head commit.
- name: another tool does not stand in for a missing one
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: &project {default_branch: trunk, protected_branches: [trunk]}
    users: &users [{id: 2, username: lee, role: maintainer}]
    merge_request: {target_branch: trunk, files: [{path: web/a}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: a missing scan of another type is not watched
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: web/a}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: dast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: approved, errors: {review: []}}
- name: an untouched category is kept
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: services/api2/a}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: approved, errors: {review: []}}
- name: it is kept even if nothing reported
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: README}]}
    scans:
      source: {complete: true, scanners: [], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: approved, errors: {review: []}}
- name: an undeclared category is not kept
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: README}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: web}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: a change below the folder needs the scan
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: services/api/x/y.go}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: a folder needs no slash
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: lib/y.go}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: a submodule changes as one path
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: services/api}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: a file that moved out needs the scan
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: old/a, status: renamed, previous_path: rpc/a.proto}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: unread files keep nothing
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}]}
      target: {complete: true, scanners: [sast]}
    unknown: [files]
  expect: {status: pending, errors: {review: [SCAN_REMOVED]}, violations: {review: []}}
- name: a kept scan hides no finding of another
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: web/a}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{scanner: sast, tool: t, category: api}], findings: [{id: n1, scanner: sast}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, violations: {review: ["n1"]}}
- name: one component list does not stand in for another
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: go.mod}]}
    scans:
      source: {complete: true, scanners: [sast], missing: [{tool: t, category: api}], lists_components: true}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, errors: {review: [ARTIFACTS_MISSING]}, violations: {review: []}}
- name: a kept list counts as delivered
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: README}]}
    scans:
      source: {complete: true, scanners: [], missing: [{tool: t, category: api}], lists_components: false}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
  expect: {status: approved, errors: {review: []}}
- name: a kept list keeps its old licences
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected, detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {scan_categories: {api: [services/api/, go.mod, lib, "*.proto"]}}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, files: [{path: README}]}
    scans:
      source: {complete: true, scanners: [], missing: [{tool: t, category: api}]}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
  expect: {status: pending, violations: {review: ["db:SSPL-1.0"]}}
