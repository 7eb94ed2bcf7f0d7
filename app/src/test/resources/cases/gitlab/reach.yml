# Scope, branches and bypasses.
- name: a project can be named by its path
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_scope: {projects: {including: [{full_path: Orbit/Infra/Gateway}]}}
  snapshot:
    project: &project {id: 300, path: orbit/infra/gateway, default_branch: trunk, protected_branches: [trunk, "lts/*"], groups: [{id: 30, path: orbit}, {id: 31, path: orbit/infra}]}
    users: &users
      - {id: 1, username: kim, role: developer}
      - {id: 2, username: lee, role: maintainer, groups: [{id: 40, path: orbit/security}]}
      - {id: 3, username: max, role: owner}
      - {id: 4, username: noa, role: reporter}
      - {id: 5, username: oli, groups: [{id: 40, path: orbit/security}]}
    merge_request: &change {author: kim, source_branch: retry, target_branch: trunk, head_sha: b2, commits: [{sha: b1, author: kim, committer: max}, {sha: b2, author: kim, committer: kim}]}
  expect: {status: pending}
- name: an excluded subgroup wins over its included parent
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_scope: {groups: {including: [{id: 30}], excluding: [{full_path: orbit/infra}]}}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: skipped}
- name: a name that matches nothing does not mean everything
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_scope: {projects: {including: [{full_path: orbit/gone}]}}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: skipped}
- name: one yes is enough under match_mode any
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_scope: {match_mode: any, compliance_frameworks: [{id: 9}], groups: {including: [{id: 31}]}}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: pending}
- name: attribute keys are silent without their experiment
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_scope: {match_mode: any, compliance_frameworks: [{id: 9}], exposure: {including: [{id: 1}]}}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: skipped}
- name: attribute keys answer yes under their experiment
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        policy_scope: {match_mode: any, compliance_frameworks: [{id: 9}], exposure: {including: [{id: 1}]}}
    experiments: {security_attributes_policy_scope: {enabled: true}}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: pending}
- name: an unprotected target is left alone
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, commits: any, branches: ["*"]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      target_branch: spike
  expect: {status: skipped}
- name: branch_type default leaves other protected branches alone
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, commits: any, branch_type: default}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      target_branch: lts/1
  expect: {status: skipped}
- name: an exception for this project lifts the rule
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, commits: any, branches: [], branch_exceptions: [{name: "lts/*", full_path: orbit/infra/gateway}]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      target_branch: lts/1
  expect: {status: skipped}
- name: an exception for another project does not
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, commits: any, branches: [], branch_exceptions: [{name: "lts/*", full_path: orbit/web}]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      target_branch: lts/1
  expect: {status: pending}
- name: a listed pair of branches is exempt
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {branches: [{source: {pattern: "*"}, target: {name: trunk}}]}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: skipped}
- name: a fork is never exempt
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {branches: [{source: {pattern: "*"}, target: {name: trunk}}]}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      source_branch: "kim:retry"
  expect: {status: pending}
- name: a member of a listed group can bypass
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {groups: [{full_path: orbit/security}]}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      bypasses: [{policy: review, user: oli, reason: "rollback"}]
  expect: {status: approved, violations: {review: [any]}}
- name: a bypass needs a reason
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {roles: [owner]}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      bypasses: [{policy: review, user: max, reason: " "}]
  expect: {status: pending}
- name: a bypass does not end the wait for scans
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: []}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {roles: [owner]}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      bypasses: [{policy: review, user: max, reason: "rollback"}]
  expect: {status: pending, errors: {review: [SCANS_PENDING]}}
- name: a developer can dismiss a warning
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        enforcement_type: warn
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      bypasses: [{policy: review, user: kim, reason: "rollback"}]
  expect: {status: approved}
- name: a reporter cannot
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        enforcement_type: warn
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      bypasses: [{policy: review, user: noa, reason: "rollback"}]
  expect: {status: pending}
