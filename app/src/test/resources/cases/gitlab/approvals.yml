# Whose approval counts.
- name: waits for an approval
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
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
  expect: {status: pending, violations: {review: [any]}, approvers: {review: []}}
- name: a later comment leaves an approval standing
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}, {user: lee, state: commented, at: "2026-05-04T11:00:00Z", sha: b2}]
  expect: {status: approved, approvers: {review: [lee]}}
- name: requesting changes withdraws an approval, in whatever order they are listed
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: changes_requested, at: "2026-05-04T11:00:00Z", sha: b2}, {user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: pending, approvers: {review: []}}
- name: a dismissal in the same second withdraws an approval
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}, {user: lee, state: dismissed, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: pending}
- name: approving again restores it
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: changes_requested, at: "2026-05-04T09:00:00Z", sha: b2}, {user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: approved}
- name: an approval for another target does not carry over
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", target_branch: lts/1}]
  expect: {status: pending}
- name: usernames in a policy ignore case
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [LEE]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: approved}
- name: a group member needs no role, a named user does
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, group_approvers_ids: [40]}, {type: require_approval, approvals_required: 1, user_approvers: [oli, max]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: oli, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: pending, approvers: {review: [oli]}}
- name: reporters and custom roles add nobody
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, role_approvers: [reporter, 77]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: noa, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: pending, errors: {review: [INVALID_APPROVERS]}}
- name: a committer is barred like an author
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee, max]}]
        approval_settings: {prevent_approval_by_commit_author: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: max, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: pending, approvers: {review: []}}
- name: an approval of no known commit is reset
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {remove_approvals_with_new_commit: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z"}]
  expect: {status: pending}
- name: a fresh login satisfies the password setting
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {require_password_to_approve: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", reauthenticated: true}]
  expect: {status: approved}
- name: a violated policy's author bar reaches its neighbour
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [kim, lee]}]
      - name: bar
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: []
        approval_settings: {prevent_approval_by_author: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: kim, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {rules: {review: pending, bar: approved}}
- name: a policy that is not violated bars nobody
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [kim, lee]}]
      - name: bar
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [confirmed]}]
        actions: []
        approval_settings: {prevent_approval_by_author: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: kim, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: approved}
- name: a neighbour's bar cannot make a policy fail open
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [kim]}]
        fallback_behavior: {fail: open}
      - name: bar
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: []
        approval_settings: {prevent_approval_by_author: true}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: pending, errors: {review: [INVALID_APPROVERS]}}
- name: an impossible count fails open with its error
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 3, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
  expect: {status: approved, errors: {review: [INVALID_APPROVERS]}}
- name: warn mode enforces no setting
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [kim]}]
        enforcement_type: warn
        approval_settings: {prevent_approval_by_author: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: kim, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
  expect: {status: approved}
