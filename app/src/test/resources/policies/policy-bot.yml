# Most keys of the format, for the fuzzer to start from.
policy:
  approval:
    - or: [small, {and: [owners, labelled]}]
  disapproval:
    if: {title: {not_matches: ['^(fix|feat): ']}}
    options: {methods: {disapprove: {comments: [':-1:'], github_review: true}}}
    requires: {organizations: [acme]}
approval_defaults:
  options: &strict {invalidate_on_push: true, allow_contributor: false}
approval_rules:
  - name: small
    if:
      modified_lines: {total: '< 20', additions: '> 1'}
      only_changed_files: {paths: ['^docs/.*\.md$'], globs: ['*.{md,txt}']}
      targets_branch: {pattern: '^main$'}
      has_valid_signatures: true
    requires: {conditions: {has_status: {statuses: [ci], conclusions: [success]}}}
  - name: owners
    options:
      <<: *strict
      ignore_commits_by: {users: ['bot[bot]']}
      request_review: {enabled: true, mode: random-users, count: 1}
      methods: {comment_patterns: ['(?i)^lgtm$'], body_patterns: ['ok']}
    requires: {count: 2, teams: [acme/data], permissions: [admin]}
  - name: labelled
    if: {has_labels: [safe], has_author_in: {users: [ana]}, repository: {matches: ['acme/.*']}}
