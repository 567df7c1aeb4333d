{{- if .Values.prometheusRule.enabled }}
{{- /* The Operator names a job after its Service. */}}
{{- $selector := printf `job="%s-metrics", namespace="%s"` (include "amf-router.fullname" .) .Release.Namespace -}}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "amf-router.metadata" (list . "metrics" "") | nindent 2 }}
  {{- with .Values.prometheusRule.labels }}{{ toYaml . | nindent 4 }}{{ end }}
spec:
  {{- .Files.Get "files/alerts.yaml" | replace `job="amf-router"` $selector | replace "docs/operations.md" .Values.prometheusRule.runbookUrl | fromYaml | toYaml | nindent 2 }}
{{- end }}
