{{- include "amf-router.check" . -}}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "amf-router.metadata" (list . "router" "") | nindent 2 }}
data:
  config.yaml: | {{- include "amf-router.config" . | nindent 4 }}
