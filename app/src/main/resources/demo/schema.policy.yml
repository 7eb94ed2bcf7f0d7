policy:
  approval:
    - or: [schema review, only documentation]
  disapproval:
    requires: {teams: [acme/appsec]}
approval_rules:
  - name: schema review
    description: A migration can lose data, so someone else reads it.
    options: {invalidate_on_push: true}
    requires: {count: 1, teams: [acme/appsec]}
  - name: only documentation
    if:
      only_changed_files: {paths: ['^docs/']}
