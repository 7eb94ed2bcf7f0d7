{{- if .Values.ingress.enabled }}
{{- $address := urlParse .Values.publicUrl }}
{{- if trimAll "/" $address.path }}
  {{- fail "The chart's ingress serves a whole host. For a publicUrl with a path, bring a proxy that takes the path off." }}
{{- end }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ include "countersign.name" . }}
  labels:
    {{- include "countersign.labels" . | nindent 4 }}
  {{- with .Values.ingress.annotations }}
  annotations: {{ toJson . }}
  {{- end }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ . | quote }}
  {{- end }}
  {{- with .Values.ingress.tlsSecret }}
  tls:
    - {hosts: [{{ $address.hostname | quote }}], secretName: {{ . | quote }}}
  {{- end }}
  rules:
    - host: {{ $address.hostname | quote }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ include "countersign.name" . }}
                port: {name: http}
{{- end }}
