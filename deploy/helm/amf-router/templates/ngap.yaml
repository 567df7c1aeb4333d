{{- if include "amf-router.hasNode" . }}
{{- $service := .Values.ngap.service }}
{{ include "amf-router.interfaceService" (list . "ngap" $service (dict "protocol" "SCTP" "port" $service.port)) }}
{{- if not .Values.ngap.existingSecret }}
---
apiVersion: v1
kind: Secret
metadata: {{- include "amf-router.metadata" (list . "ngap" "-ngap") | nindent 2 }}
data: {{- include "amf-router.keptRandomData" (list . (include "amf-router.storageKeySecret" .) (list "storage-key")) | trim | nindent 2 }}
{{- end }}
{{- end }}
