{{- if .Values.dashboard.enabled -}}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "amf-router.metadata" (list . "metrics" "-dashboard") | nindent 2 }}
  {{- with .Values.dashboard.labels }}{{ toYaml . | nindent 4 }}{{ end }}
  {{- with .Values.dashboard.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
data:
  amf-router.json: | {{- .Files.Get "files/dashboard.json" | trim | nindent 4 }}
{{- end }}
