apiVersion: v1
kind: Service
metadata:
  name: {{ include "countersign.name" . }}
  labels:
    {{- include "countersign.labels" . | nindent 4 }}
spec:
  selector:
    {{- include "countersign.selector" . | nindent 4 }}
    app.kubernetes.io/component: api
  ports:
    - {name: http, port: 80, targetPort: http}
