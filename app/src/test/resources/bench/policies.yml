# Twenty policies, parted by blank lines. Every merge request of the benchmark satisfies them, in one way or another.
approval_policy:

  - name: Every change is reviewed
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, commits: any}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [developer, maintainer]}]
    approval_settings: {prevent_approval_by_author: true}

  - name: Two reviews on the default branch
    enabled: true
    rules: [{type: any_merge_request, branch_type: default, commits: any}]
    actions:
      - {type: require_approval, approvals_required: 2, role_approvers: [developer, maintainer], group_approvers: [governance/appsec]}
    approval_settings: {prevent_approval_by_commit_author: true, remove_approvals_with_new_commit: true}

  - name: Unsigned commits need a maintainer
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, commits: unsigned}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer, owner]}]

  - name: Release branches
    enabled: true
    rules: [{type: any_merge_request, branches: ["release/*"], commits: any}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer], group_approvers: [governance/release]}]
    approval_settings: {block_branch_modification: true, prevent_pushing_and_force_pushing: true}

  - name: No new critical findings
    enabled: true
    rules:
      - {type: scan_finding, branch_type: protected, scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [critical], vulnerability_states: [new_needs_triage]}
      - {type: scan_finding, branch_type: protected, scanners: [dependency_scanning], vulnerabilities_allowed: 0, severity_levels: [critical], vulnerability_states: [new_needs_triage]}
    actions: [{type: require_approval, approvals_required: 1, group_approvers: [governance/appsec]}]
    fallback_behavior: {fail: open}

  - name: Critical vulnerabilities are fixed within a month
    enabled: true
    rules:
      - type: scan_finding
        branch_type: default
        scanners: []
        vulnerabilities_allowed: 0
        severity_levels: [critical]
        vulnerability_states: [detected, confirmed]
        vulnerability_age: {operator: greater_than, value: 30, interval: day}
    actions: [{type: require_approval, approvals_required: 1, group_approvers: [governance/appsec]}]

  - name: No strong copyleft
    enabled: true
    rules:
      - {type: license_finding, branch_type: protected, match_on_inclusion_license: true, license_types: [AGPL-3.0, GPL-3.0, SSPL-1.0], license_states: [newly_detected]}
    actions: [{type: require_approval, approvals_required: 1, group_approvers: [governance/legal, governance/appsec]}]
    fallback_behavior: {fail: open}

  - name: Protected branches stay protected
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, commits: unsigned}]
    approval_settings: {block_branch_modification: true}
    policy_scope:
      projects: {excluding: [{full_path: acme/division-0/team-0/service-1}, {full_path: acme/division-0/team-0/service-2}]}

  - name: SOC 2, new serious findings in code
    enabled: true
    rules:
      - {type: scan_finding, branch_type: protected, scanners: [sast], vulnerabilities_allowed: 0, severity_levels: [critical, high], vulnerability_states: [new_needs_triage, new_dismissed]}
    actions: [{type: require_approval, approvals_required: 1, group_approvers: [governance/appsec]}, {type: send_bot_message, enabled: true}]
    policy_scope: {compliance_frameworks: [{name: SOC 2}]}

  - name: SOC 2, dependencies that have a fix
    enabled: true
    rules:
      - type: scan_finding
        branch_type: protected
        scanners: [dependency_scanning]
        vulnerabilities_allowed: 1
        severity_levels: [critical, high, medium]
        vulnerability_states: [new_needs_triage, detected]
        vulnerability_attributes: {fix_available: true, false_positive: false}
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer], group_approvers: [governance/appsec]}]
    policy_scope: {compliance_frameworks: [{name: SOC 2}]}

  - name: SOC 2, known licences only
    enabled: true
    rules:
      - type: license_finding
        branch_type: default
        license_states: [newly_detected]
        licenses: {allowed: [{name: MIT}, {name: Apache-2.0}, {name: BSD-3-Clause}, {name: ISC}]}
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer], group_approvers: [governance/legal]}]
    policy_scope: {compliance_frameworks: [{name: SOC 2}]}

  - name: PCI DSS, a maintainer and security
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, commits: any}]
    actions:
      - {type: require_approval, approvals_required: 1, role_approvers: [maintainer]}
      - {type: require_approval, approvals_required: 1, group_approvers: [governance/appsec]}
    approval_settings: {prevent_approval_by_author: true, prevent_approval_by_commit_author: true}
    policy_scope: {compliance_frameworks: [{name: PCI DSS}]}

  - name: PCI DSS, few open vulnerabilities
    enabled: true
    rules:
      - {type: scan_finding, branch_type: protected, scanners: [], vulnerabilities_allowed: 5, severity_levels: [critical, high], vulnerability_states: [detected, confirmed]}
    actions: [{type: require_approval, approvals_required: 1, group_approvers: [governance/appsec]}]
    policy_scope: {compliance_frameworks: [{name: PCI DSS}]}

  - name: PCI DSS, a warning on medium findings
    enabled: true
    enforcement_type: warn
    rules:
      - {type: scan_finding, branch_type: protected, scanners: [sast, dependency_scanning], vulnerabilities_allowed: 0, severity_levels: [medium], vulnerability_states: [new_needs_triage]}
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer]}]
    policy_scope: {compliance_frameworks: [{name: PCI DSS}]}

  - name: SOX, separation of duties
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, commits: any}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer, owner]}]
    approval_settings: {prevent_approval_by_author: true, prevent_approval_by_commit_author: true}
    policy_scope: {compliance_frameworks: [{name: SOX}]}

  - name: Payments
    enabled: true
    rules: [{type: any_merge_request, branches: [main, "release/*"], commits: any}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer], user_approvers: [amara.abara0, bjorn.abara1]}]
    policy_scope:
      groups: {including: [{full_path: acme/division-0}, {full_path: acme/division-1}]}

  - name: Infrastructure is signed
    enabled: true
    rules: [{type: any_merge_request, branch_type: default, commits: unsigned}]
    actions: [{type: require_approval, approvals_required: 2, role_approvers: [developer, maintainer], group_approvers: [governance/appsec]}]
    policy_scope:
      groups: {including: [{full_path: acme/division-2}]}

  - name: Mobile releases
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, branch_exceptions: [main], commits: any}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer], group_approvers: [governance/release]}]
    policy_scope:
      groups: {including: [{full_path: acme/division-3}]}

  - name: Crown jewels
    enabled: true
    rules: [{type: any_merge_request, branch_type: protected, commits: any}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer, owner]}]
    policy_scope:
      projects:
        including:
          - {full_path: acme/division-0/team-0/service-0}
          - {full_path: acme/division-0/team-0/service-5}
          - {full_path: acme/division-1/team-1/service-20}

  - name: Production code, with a way round for release managers
    enabled: true
    rules: [{type: any_merge_request, branch_type: default, commits: unsigned}]
    actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer]}]
    bypass_settings:
      branches: [{source: {pattern: "hotfix/*"}, target: {name: main}}]
      groups: [{id: 5}]
    policy_scope:
      groups: {excluding: [{full_path: acme/division-4}]}
