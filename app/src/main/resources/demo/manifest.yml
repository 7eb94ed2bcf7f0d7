policies:
  - file: schema.policy.yml
    name: Schema review
    description: Someone from application security reads every change to the payments service.
    policy_scope:
      projects: {including: [{full_path: acme/payments}]}
