description: A guest who also reads merge requests and their decisions, and approves.
permissions:
  - approve_merge_request
  - check_push
  - read_branch_rule
  - read_compliance_framework
  - read_group
  - read_member
  - read_merge_request
  - read_policy
  - read_policy_file
  - read_project
  - read_run
  - read_vulnerability
  - request_policy_bypass
