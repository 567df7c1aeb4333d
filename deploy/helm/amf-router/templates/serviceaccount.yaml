{{- if .Values.serviceAccount.create }}
{{- $metadata := include "amf-router.metadata" (list . "router" "") | fromYaml }}
{{- $_ := set $metadata "name" (include "amf-router.serviceAccountName" .) -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- toYaml $metadata | nindent 2 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
automountServiceAccountToken: false
{{- end }}
