description: Every user of an organization. Has on groups and projects only what their memberships give.
permissions:
  - _approve_as_eligible_approver
  - _bypass_as_emergency_member
  - _explain_own_permission
  - _manage_own_access_token
  - _read_own_access_token
  - prove_host_account
  - read_organization
  - read_role
  - read_user
