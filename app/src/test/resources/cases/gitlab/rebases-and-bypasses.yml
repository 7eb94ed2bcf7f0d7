# Approvals of an earlier head commit, and bypasses that give a policy by its id.
- name: a rebase that keeps the diff keeps the approval
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {remove_approvals_with_new_commit: true}
  snapshot:
    project: &project {default_branch: trunk, protected_branches: [trunk]}
    users: &users [{id: 2, username: lee, role: maintainer}]
    merge_request: {target_branch: trunk, head_sha: b2, patch_id: p1, reviews: [{user: lee, state: approved, sha: b1, patch_id: p1}]}
  expect: {status: approved, errors: {review: []}}
- name: a changed diff does not
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {remove_approvals_with_new_commit: true}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, head_sha: b2, patch_id: p2, reviews: [{user: lee, state: approved, sha: b1, patch_id: p1}]}
  expect: {status: pending}
- name: two unknown diffs are not the same
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {remove_approvals_with_new_commit: true}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, head_sha: b2, reviews: [{user: lee, state: approved, sha: b1}]}
  expect: {status: pending}
- name: nor are two empty patch ids
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {remove_approvals_with_new_commit: true}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, head_sha: b2, patch_id: "", reviews: [{user: lee, state: approved, sha: b1, patch_id: ""}]}
  expect: {status: pending}
- name: the same diff for another target does not count
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        approval_settings: {remove_approvals_with_new_commit: true}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, head_sha: b2, patch_id: p1, reviews: [{user: lee, state: approved, sha: b1, patch_id: p1, target_branch: lts}]}
  expect: {status: pending}
- name: a bypass may give the id, which offline is the position
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {roles: [maintainer]}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, bypasses: [{policy: 1, user: lee, reason: outage}]}
  expect: {status: approved, errors: {review: []}}
- name: a bypass for another id is not this policy's
  policy: |
    approval_policy:
      - name: review
        enabled: true
        rules: [{type: any_merge_request, branches: [], commits: any}]
        actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
        bypass_settings: {roles: [maintainer]}
  snapshot:
    project: *project
    users: *users
    merge_request: {target_branch: trunk, bypasses: [{policy: 2, user: lee, reason: outage}]}
  expect: {status: pending}
