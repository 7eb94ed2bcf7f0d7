# docs/operations.md explains these. The empty ones have to be set, unless their comment says otherwise.

image:
  # Built from ops/Dockerfile.
  repository: ""
  # The chart's appVersion, if empty.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# The https address at which people and Git hosts reach the server.
publicUrl: ""
# Non-public addresses that Git hosts and identity providers may be at: "private", host names or CIDR ranges.
outboundAllow: []

database:
  # Such as jdbc:postgresql://db:5432/countersign?sslmode=require
  url: ""
  # Secrets with the keys "username" and "password". Only the migration job gets the owner's.
  serverSecret: ""
  ownerSecret: ""

# A Secret with the keys "secret-key", "operator-token" and "redis-url". While the key is being changed, also "old-secret-keys".
existingSecret: ""

# Any other setting of docs/configuration.md, by name.
settings: {}

api:
  # Unused while autoscaling is on.
  replicas: 2
  autoscaling: {enabled: true, minReplicas: 2, maxReplicas: 6, cpuPercent: 70}
  resources:
    requests: {cpu: "1", memory: 1536Mi}
    limits: {memory: 1536Mi}

worker:
  replicas: 2
  autoscaling: {enabled: false, minReplicas: 2, maxReplicas: 6, cpuPercent: 70}
  resources:
    requests: {cpu: "1", memory: 1536Mi}
    limits: {memory: 1536Mi}

ingress:
  enabled: false
  className: ""
  # The Secret with the certificate for publicUrl's host. Leave it empty if TLS ends further out.
  tlsSecret: ""
  annotations: {}

networkPolicy:
  enabled: true
  # Who may reach the API, and who the metrics, as a NetworkPolicy's "from". An empty list admits every source.
  apiFrom: []
  metricsFrom:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
  # Beside DNS: Git hosts and identity providers, PostgreSQL, and Redis.
  egressPorts: [443, 5432, 6379]

metrics:
  # Takes the Prometheus Operator.
  podMonitor: false

# For a trust store, say.
extraVolumes: []
extraVolumeMounts: []

podAnnotations: {}
nodeSelector: {}
tolerations: []
