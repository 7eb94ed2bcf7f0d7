- name: each file is approved by one of its owners
  policy: &owners |
    policy: {approval: [owners]}
    approval_rules: [{name: owners, requires: {codeowners: true}}]
  snapshot:
    codeowners: &file |
      /db/   @orbit/data   # the schema
      *.md   @Lee lee@example.com
    users: &people
      - {username: kim, teams: [orbit/data]}
      - {username: lee}
      - {username: max, permission: write}
    merge_request:
      files: [{path: db/a.sql}, {path: db/README.md}]
      reviews: [&kim {user: kim, state: approved}, &lee {user: lee, state: approved}]
  expect: {status: approved, approvers: {owners: [kim, lee]}}

- name: the old path of a rename needs its owner too
  policy: *owners
  snapshot:
    codeowners: *file
    users: *people
    merge_request:
      files: [{path: a.md, status: renamed, previous_path: db/a.sql}]
      reviews: [*lee]
  expect: {status: pending, approvers: {owners: [lee]}}

- name: an owner cannot approve their own change
  policy: *owners
  snapshot:
    codeowners: *file
    users: *people
    merge_request: {author: lee, files: [{path: a.md}], reviews: [*lee]}
  expect: {status: pending}

- name: a file without an owner does not pass unseen
  policy: *owners
  snapshot:
    codeowners: *file
    users: *people
    merge_request: {files: [{path: run.sh}], reviews: [*kim]}
  expect: {status: pending}

- name: a writer approves a file without an owner
  policy: *owners
  snapshot:
    codeowners: *file
    users: *people
    merge_request: {files: [{path: run.sh}], reviews: [{user: max, state: approved}]}
  expect: {status: approved}

- name: a missing CODEOWNERS never passes
  policy: *owners
  expect: {status: error, errors: {owners: [FACTS_UNKNOWN]}}

- name: an invalid line does not hand its files to an earlier one
  policy: *owners
  snapshot:
    codeowners: "* @lee\n/db/ orbit/data"
    users: *people
    merge_request: {files: [{path: db/a.sql}], reviews: [*lee]}
  expect: {status: error, errors: {owners: [POLICY_UNREADABLE]}}

- name: only approvals of the same diff outlive a rebase, and only when asked
  policy: &rebase |
    policy: {approval: [keeping, plain]}
    approval_defaults: {options: {invalidate_on_push: true}}
    approval_rules:
      - {name: keeping, options: {keep_approvals_on_rebase: true}, requires: &anyone {count: 1, users: [ida, kim, lee, max]}}
      - {name: plain, requires: *anyone}
  snapshot:
    merge_request:
      head_sha: b2
      patch_id: same
      commits: &pushed [{sha: b2, pushed_at: 2026-05-04T10:00:00Z}]
      reviews:
        - {user: kim, state: approved, patch_id: same}
        - {user: lee, state: approved, patch_id: other}
        - {user: max, state: approved}
      comments: [{user: ida, body: ":+1:", patch_id: same}]
  expect: {approvers: {keeping: [ida, kim], plain: []}}

- name: two unknown diffs are not the same diff
  policy: *rebase
  snapshot:
    merge_request: {head_sha: b2, commits: *pushed, reviews: [*kim]}
  expect: {rules: {keeping: pending}}
