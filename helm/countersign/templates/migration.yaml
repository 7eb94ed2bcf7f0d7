apiVersion: batch/v1
kind: Job
metadata:
  name: {{ include "countersign.name" . }}-migrate
  labels:
    {{- include "countersign.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 2
  template:
    metadata:
      labels:
        {{- include "countersign.labels" . | nindent 8 }}
        app.kubernetes.io/component: migrate
    spec:
      {{- include "countersign.pod" . | nindent 6 }}
      restartPolicy: Never
      containers:
        - name: migrate
          {{- include "countersign.container" . | nindent 10 }}
          args: [migrate]
          env:
            - {name: SPRING_DATASOURCE_URL, value: {{ .Values.database.url | quote }}}
            {{- include "countersign.fromSecret" (list "SPRING_LIQUIBASE_USER" .Values.database.ownerSecret "username") | nindent 12 }}
            {{- include "countersign.fromSecret" (list "SPRING_LIQUIBASE_PASSWORD" .Values.database.ownerSecret "password") | nindent 12 }}
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 512Mi}
