description: Sees a group or project, its members and the policies that bind it.
permissions:
  - read_branch_rule
  - read_compliance_framework
  - read_group
  - read_member
  - read_policy
  - read_project
