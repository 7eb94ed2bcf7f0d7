description: Every user of an organization.
permissions:
  - _approve_as_eligible_approver
  - manage_own_access_token
  - read_organization
  - read_user
