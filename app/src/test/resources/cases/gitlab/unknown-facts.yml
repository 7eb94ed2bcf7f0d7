# Facts that could not be read whole.
- name: unread reviews do not matter while nothing is owed
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [detected]}]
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
    unknown: [reviews, users]
  expect: {status: approved, errors: {review: []}}
- name: unread commits may be unsigned, even when failing open
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: unsigned}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      commits: []
    unknown: [commits]
  expect: {status: pending, errors: {review: [FACTS_UNKNOWN]}}
- name: an approver can accept unread commits
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: unsigned}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      commits: []
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
    unknown: [commits]
  expect: {status: approved, errors: {review: [FACTS_UNKNOWN]}}
- name: unread commits may be by any approver
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {prevent_approval_by_commit_author: true}
  snapshot:
    project: *project
    users: *users
    merge_request:
      <<: *change
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
    unknown: [commits]
  expect: {status: pending, errors: {review: [FACTS_UNKNOWN]}, approvers: {review: []}}
- name: unread reviews may hold a withdrawal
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
      reviews: [{user: lee, state: approved, at: "2026-05-04T10:00:00Z", sha: b2}]
    unknown: [reviews]
  expect: {status: pending, errors: {review: [FACTS_UNKNOWN]}}
- name: unread members do not make a pool too small
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branch_type: protected, commits: any}]
        actions: [{type: require_approval, approvals_required: 2, user_approvers: [lee]}]
        fallback_behavior: {fail: open}
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    unknown: [users]
  expect: {status: pending, errors: {review: [FACTS_UNKNOWN]}}
- name: unread vulnerabilities may violate
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: scan_finding, branches: [], scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [], vulnerability_states: [detected]}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
  snapshot:
    project: *project
    users: *users
    merge_request: *change
    unknown: [vulnerabilities]
  expect: {status: pending, errors: {review: [FACTS_UNKNOWN]}}
