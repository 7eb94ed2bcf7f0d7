# Licence rules: which components are judged, and what happens without a list of them.
- name: a second component under a merged licence is new
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: &project {default_branch: trunk, protected_branches: [trunk]}
    users: &users [{id: 2, username: lee, role: maintainer}]
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@2", licenses: [SSPL-1.0]}, {name: kv, purl: "pkg:npm/kv@1", licenses: [SSPL-1.0]}]}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
  expect: {status: pending, violations: {review: ["kv:SSPL-1.0"]}}
- name: another spelling of a merged licence is not new
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: ["Server Side Public License, v 1"]}]}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
  expect: {status: approved, errors: {review: []}}
- name: losing the acceptable choice is new
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [MIT OR SSPL-1.0]}]}
  expect: {status: pending, violations: {review: ["db:SSPL-1.0"]}}
- name: both states judge the base and the head
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected, detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: kv, purl: "pkg:npm/kv@1", licenses: [SSPL-1.0]}]}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
  expect: {status: pending, violations: {review: ["db:SSPL-1.0", "kv:SSPL-1.0"]}}
- name: detected alone ignores the head
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: kv, purl: "pkg:npm/kv@1", licenses: [SSPL-1.0]}]}
      target: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [MIT]}]}
  expect: {status: approved, errors: {review: []}}
- name: an exclusion finds a scoped package and one without a version
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0, packages: {excluding: {purls: ["pkg:npm/@orbit/", "pkg:npm/kv@"]}}}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/%40orbit/db@1", licenses: [SSPL-1.0]}, {name: kv, purl: "pkg:npm/kv", licenses: [SSPL-1.0]}, {name: kvs, purl: "pkg:npm/kvs@1", licenses: [SSPL-1.0]}]}
  expect: {status: pending, violations: {review: ["kvs:SSPL-1.0"]}}
- name: a patch fills in only an unknown licence of its own package
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {allowed: [{name: MIT}]}, license_overrides: [{purl: "pkg:npm/db", license: MIT}, {purl: "pkg:npm/kv", license: MIT}]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: []}, {name: dbx, purl: "pkg:npm/dbx@1", licenses: []}, {name: kv, purl: "pkg:npm/kv@1", licenses: [SSPL-1.0]}]}
  expect: {status: pending, violations: {review: ["dbx:unknown", "kv:SSPL-1.0"]}}
- name: the most exact overwrite wins
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}, license_overrides: [{purl: "pkg:npm/db", license: MIT, mode: overwrite}, {purl: "pkg:npm/db@2", license: SSPL-1.0, mode: overwrite}]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@2", licenses: [ISC]}]}
  expect: {status: pending, violations: {review: ["db:SSPL-1.0"]}}
- name: new licences wait for the scans
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
  expect: {status: pending, errors: {review: [SCANS_PENDING]}, violations: {review: []}}
- name: an empty list is a list
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, lists_components: true}
  expect: {status: approved, errors: {review: []}}
- name: a dependency scan may bring no list
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, scanners: [dependency_scanning], lists_components: false}
  expect: {status: pending, errors: {review: [ARTIFACTS_MISSING]}, violations: {review: []}}
- name: a failed dependency scan leaves the list in doubt
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [MIT]}], failed_scanners: [dependency_scanning]}
  expect: {status: pending, errors: {review: [SCAN_NOT_SUCCEEDED]}, violations: {review: []}}
- name: failing open passes without a base
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
  expect: {status: approved, errors: {review: [TARGET_PIPELINE_MISSING]}, violations: {review: []}}
- name: failing open still judges against a scanned base
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true, components: [{name: db, purl: "pkg:npm/db@1", licenses: [SSPL-1.0]}]}
      target: {complete: true, scanners: [sast]}
  expect: {status: pending, violations: {review: ["db:SSPL-1.0"]}}
- name: unread components never fail open
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true}
    unknown: [components]
  expect: {status: pending, errors: {review: [ARTIFACTS_MISSING, FACTS_UNKNOWN]}, violations: {review: []}}
- name: an enforced dependency scan excuses a missing list
  policy: |
    scan_execution_policy: [{name: deps, enabled: true, rules: [{type: pipeline, branch_type: all}], actions: [{scan: dependency_scanning}]}]
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {unblock_rules_using_execution_policies: true}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true}
  expect: {status: approved, errors: {review: []}}
- name: nothing is excused under both states
  policy: |
    scan_execution_policy: [{name: deps, enabled: true, rules: [{type: pipeline, branch_type: all}], actions: [{scan: dependency_scanning}]}]
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: license_finding, branches: [], license_states: [newly_detected, detected], licenses: {denied: [{name: SSPL-1.0}]}}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_tuning: {unblock_rules_using_execution_policies: true}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk}
    scans:
      source: {complete: true}
  expect: {status: pending, errors: {review: [ARTIFACTS_MISSING]}, violations: {review: []}}
