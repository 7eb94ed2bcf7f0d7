approval_policy:
  - name: No new critical findings
    description: Application security has to approve a change that brings in a critical or high finding.
    enabled: true
    rules:
      - type: scan_finding
        branch_type: protected
        scanners: [sast]
        vulnerabilities_allowed: 0
        severity_levels: [critical, high]
        vulnerability_states: [new_needs_triage]
    actions:
      - type: require_approval
        approvals_required: 1
        group_approvers: [acme/appsec]
    approval_settings:
      prevent_approval_by_author: true
      remove_approvals_with_new_commit: true
