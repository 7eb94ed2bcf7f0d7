description: Runs the service. Reads nothing inside an organization.
permissions:
  - create_organization
  - delete_organization
  - list_organization
  - suspend_organization
