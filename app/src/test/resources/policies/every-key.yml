# Uses every key of the JSON Schema, so that mutating it tests them all.
approval_policy:
  - name: everything
    description: All keys at once
    enabled: true
    enforcement_type: enforce
    metadata: {team: core}
    fallback_behavior: {fail: open}
    rules:
      - type: scan_finding
        branches: [trunk]
        branch_exceptions: [lts/1, {name: lts/2, full_path: orbit/gateway}]
        scanners:
          - sast
          - {type: container_scanning, is_malicious: true, vulnerabilities_allowed: 2, severity_levels: [low]}
        vulnerabilities_allowed: 0
        severity_levels: [high]
        vulnerability_states: [newly_detected, confirmed]
        vulnerability_age: {operator: less_than, value: 3, interval: week}
        vulnerability_attributes:
          false_positive: false
          fix_available: true
          known_exploited: true
          epss_score: {operator: greater_than, value: 0.5}
          enrichment_data_unavailable: {action: block}
      - type: license_finding
        branch_type: default
        license_states: [detected]
        license_types: [MIT, ISC]
        match_on_inclusion: false
        match_on_inclusion_license: false
        license_overrides: [{purl: "pkg:npm/db", license: MIT, mode: overwrite}]
      - type: license_finding
        branches: []
        license_states: [newly_detected]
        licenses: {denied: [{name: SSPL-1.0, packages: {excluding: {purls: ["pkg:npm/db@"]}}}]}
      - {type: license_finding, branches: [], license_states: [detected], licenses: {allowed: [{name: MIT}]}}
      - {type: any_merge_request, branch_type: protected, commits: unsigned}
    actions:
      - {type: require_approval, approvals_required: 1, user_approvers: [lee], user_approvers_ids: [2]}
      - {type: require_approval, approvals_required: 1, group_approvers: [orbit], group_approvers_ids: [30]}
      - {type: require_approval, approvals_required: 2, role_approvers: [owner, 7]}
      - {type: send_bot_message, enabled: true, visibility: public}
    approval_settings:
      prevent_approval_by_author: true
      prevent_approval_by_commit_author: true
      remove_approvals_with_new_commit: true
      remove_code_owner_approvals_with_new_commit: true
      require_password_to_approve: true
      prevent_editing_approval_rules: true
      block_branch_modification: true
      block_unprotecting_branches: true
      prevent_pushing_and_force_pushing: true
      block_group_branch_modification: {enabled: true, exceptions: [orbit, {id: 31}]}
    policy_tuning:
      unblock_rules_using_execution_policies: true
      security_report_time_window: 60
      scan_categories: {api: [services/api/]}
    policy_scope:
      match_mode: any
      compliance_frameworks: [{name: SOX}]
      projects: {including: [{full_path: orbit/gateway}], excluding: [{type: archived}, {id: 3}]}
      groups: {including: {ids: [30]}, excluding: [{id: 31}]}
      business_impact: {including: [{id: 1}], excluding: []}
      application: {}
      business_unit: {}
      exposure: {}
    bypass_settings:
      branches: [{source: {pattern: "hotfix/*"}, target: {name: trunk}}]
      users: [{id: 2}]
      groups: [{id: 30}]
      roles: [owner]
      custom_roles: []
      access_tokens: []
      service_accounts: []
scan_result_policy: [{name: older, enabled: false, rules: [], approval_settings: {}}]
scan_execution_policy:
  - {name: scans, enabled: true, rules: [{type: pipeline}], actions: [{scan: sast}], skip_ci: {}, no_pipeline: {}}
pipeline_execution_policy: []
pipeline_execution_schedule_policy: []
vulnerability_management_policy: []
dependency_firewall_policy: []
experiments: {security_attributes_policy_scope: {enabled: true, configuration: {}}}
