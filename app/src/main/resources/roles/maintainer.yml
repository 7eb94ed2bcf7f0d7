description: Also runs a project, and says what is already on its branches.
permissions:
  - approve_merge_request
  - check_push
  - create_project
  - manage_branch_rule
  - manage_project_member
  - push_code
  - push_to_protected_branch
  - read_branch_rule
  - read_compliance_framework
  - read_group
  - read_member
  - read_merge_request
  - read_policy
  - read_policy_file
  - read_project
  - update_project
  - upload_baseline_report
  - upload_scan_report
