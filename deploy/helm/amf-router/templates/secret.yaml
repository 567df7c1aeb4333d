{{- if not .Values.auth.existingSecret }}
{{- $keys := list "admin-token" }}
{{- range .Values.auth.nodes }}{{ $keys = append $keys .key }}{{ end -}}
apiVersion: v1
kind: Secret
metadata: {{- include "amf-router.metadata" (list . "router" "-tokens") | nindent 2 }}
data: {{- include "amf-router.keptRandomData" (list . (include "amf-router.tokenSecret" .) $keys) | trim | nindent 2 }}
{{- end }}
