description: A reporter who also pushes, and uploads the scans of a change.
permissions:
  - approve_merge_request
  - check_push
  - push_code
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
  - request_review
  - review_run
  - trigger_run
  - upload_scan_report
