{{- range $component := list "api" "worker" }}
{{- $own := get $.Values $component }}
{{- $name := printf "%s-%s" (include "countersign.name" $) $component }}
{{- $settings := dict
      "COUNTERSIGN_PRODUCTION" "true"
      "COUNTERSIGN_RUN_WORKERS" (eq $component "worker" | toString)
      "COUNTERSIGN_PUBLIC_URL" $.Values.publicUrl
      "COUNTERSIGN_OUTBOUND_ALLOW" (join "," $.Values.outboundAllow)
      "COUNTERSIGN_METRICS_PORT" "9090"
      "SERVER_PORT" "8080"
      "SPRING_DATASOURCE_URL" $.Values.database.url
      "SPRING_LIQUIBASE_ENABLED" "false" }}
{{- range $key, $value := $.Values.settings }}
  {{- if or (hasKey $settings $key) (regexMatch "SECRET|PASSWORD|_TOKEN$|REDIS_URL|DATASOURCE_USERNAME" $key) }}
    {{- fail (printf "settings.%s is set by the chart, from its other values or a Secret." $key) }}
  {{- end }}
  {{- /* Helm reads numbers as floats, and would write a million as 1e+06. */}}
  {{- $_ := set $settings $key (ternary (int64 $value | toString) (toString $value) (kindIs "float64" $value)) }}
{{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  labels:
    {{- include "countersign.labels" $ | nindent 4 }}
spec:
  {{- if not $own.autoscaling.enabled }}
  replicas: {{ $own.replicas }}
  {{- end }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      {{- include "countersign.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $component }}
  template:
    metadata:
      labels:
        {{- include "countersign.labels" $ | nindent 8 }}
        app.kubernetes.io/component: {{ $component }}
      {{- with $.Values.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      {{- include "countersign.pod" $ | nindent 6 }}
      {{- /* The pause, then up to 30 s for requests and 30 s for the two schedulers' batches. */}}
      terminationGracePeriodSeconds: 75
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "countersign.selector" $ | nindent 14 }}
              app.kubernetes.io/component: {{ $component }}
      containers:
        - name: {{ $component }}
          {{- include "countersign.container" $ | nindent 10 }}
          args: [serve]
          ports:
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9090}
          env:
            {{- range $key, $value := $settings }}
            - {name: {{ $key }}, value: {{ $value | quote }}}
            {{- end }}
            {{- range list
                  (list "SPRING_DATASOURCE_USERNAME" $.Values.database.serverSecret "username")
                  (list "SPRING_DATASOURCE_PASSWORD" $.Values.database.serverSecret "password")
                  (list "COUNTERSIGN_SECRET_KEY" $.Values.existingSecret "secret-key")
                  (list "COUNTERSIGN_OLD_SECRET_KEYS" $.Values.existingSecret "old-secret-keys" "optional")
                  (list "COUNTERSIGN_OPERATOR_TOKEN" $.Values.existingSecret "operator-token")
                  (list "COUNTERSIGN_REDIS_URL" $.Values.existingSecret "redis-url") }}
            {{- include "countersign.fromSecret" . | nindent 12 }}
            {{- end }}
          resources: {{ toJson $own.resources }}
          startupProbe:
            httpGet: {path: /actuator/health/liveness, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /actuator/health/liveness, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /actuator/health/readiness, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            {{- /* Until the Service has stopped sending requests here. A host may never repeat a refused webhook. */}}
            preStop:
              exec: {command: [sleep, "5"]}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}
  labels:
    {{- include "countersign.labels" $ | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "countersign.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $component }}
{{- if $own.autoscaling.enabled }}
{{- if gt (int $own.autoscaling.minReplicas) (int $own.autoscaling.maxReplicas) }}
  {{- fail (printf "%s.autoscaling.minReplicas is above maxReplicas." $component) }}
{{- end }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: {{ $name }}
  labels:
    {{- include "countersign.labels" $ | nindent 4 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ $name }}}
  minReplicas: {{ $own.autoscaling.minReplicas }}
  maxReplicas: {{ $own.autoscaling.maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: {{ $own.autoscaling.cpuPercent }}}
  behavior:
    {{- /* A JVM that has just started is busy compiling. */}}
    scaleUp: {stabilizationWindowSeconds: 120}
{{- end }}
{{- end }}
