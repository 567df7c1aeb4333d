{{- if .Values.lab.enabled -}}
apiVersion: v1
kind: Service
metadata: {{- include "amf-router.metadata" (list . "lab" "-lab") | nindent 2 }}
spec:
  selector: {{- include "amf-router.selectorLabels" (list . "lab") | nindent 4 }}
  ports:
    {{- range $nf, $port := include "amf-router.labPorts" . | fromJson }}
    - {name: {{ $nf }}, port: {{ $port }}, targetPort: {{ $nf }}, appProtocol: kubernetes.io/h2c}
    {{- end }}
{{- end }}
