- name: one approved member meets an or
  policy: &either |
    policy:
      approval:
        - or: [docs, review]
      disapproval:
        if: {has_labels: [frozen]}
        requires: {permissions: [maintain]}
    approval_rules:
      - name: docs
        if: {only_changed_files: {globs: ["**/*.{md,txt}"]}}
      - name: review
        requires:
          count: 1
          permissions: [write]
          conditions: {has_successful_status: [build]}
  snapshot:
    merge_request: {files: [{path: a/b.md}]}
  expect: {status: approved, rules: {docs: approved, review: pending}}

- name: a rename from outside is not only documentation
  policy: *either
  snapshot:
    merge_request: {files: [{path: a.md, status: renamed, previous_path: a.sh}]}
  expect: {status: pending, rules: {docs: skipped}}

- name: an unmet condition keeps an approved rule pending
  policy: *either
  snapshot:
    users: &people [{username: kim, permission: admin}, {username: lee, permission: maintain}, {username: max, permission: triage}]
    merge_request:
      statuses: {build: failure}
      comments: [{user: kim, body: "fine :+1:"}, {user: max, body: ":+1:"}]
  expect: {status: pending, approvers: {review: [kim]}}

- name: a predicate disapproves
  policy: *either
  snapshot:
    merge_request: {files: [{path: b.md}], labels: [Frozen]}
  expect: {status: rejected}

- name: anyone who may disapprove can revoke
  policy: *either
  snapshot:
    users: *people
    merge_request:
      files: [{path: b.md}]
      reviews: &revoked
        - {user: kim, state: changes_requested, at: 2026-05-04T09:00:00Z}
        - {user: lee, state: approved, at: 2026-05-04T10:00:00Z}
  expect: {status: approved}

- name: someone who is barred neither approves nor revokes
  policy: *either
  snapshot:
    users: [{username: kim, permission: admin}, {username: lee, permission: admin, barred_because: is blocked}]
    merge_request: {reviews: *revoked}
  expect: {status: rejected, approvers: {review: []}}

- name: an approval that is void or for another target does not count
  policy: *either
  snapshot:
    users: *people
    merge_request:
      target_branch: trunk
      statuses: {build: success}
      reviews:
        - {user: kim, state: approved, target_branch: sandbox}
        - {user: lee, state: approved, void_because: approved from an account that is not linked}
  expect: {status: pending, approvers: {review: []}}

- name: a key after a merge is laid over the merged block
  policy: |
    policy: {approval: [second]}
    approval_rules:
      - &first {name: first, requires: {count: 2, users: [kim]}}
      - {<<: *first, name: second, requires: {count: 1}}
  snapshot:
    merge_request: {reviews: [{user: kim, state: approved}]}
  expect: {status: approved, approvers: {second: [kim]}}

- name: a list is a property that is set and matches nothing
  policy: |
    policy: {approval: [set, matching]}
    approval_rules:
      - {name: set, if: {custom_property_is_not_null: [tier], custom_property_is_null: [zone]}}
      - {name: matching, if: {custom_property_matches_any_of: {tier: [one]}}}
  snapshot:
    project: {properties: {tier: [one], zone: null}}
  expect: {rules: {set: approved, matching: skipped}}
