apiVersion: v1
kind: Service
metadata:
  {{- include "amf-router.metadata" (list . "router" "") | nindent 2 }}
  {{- with .Values.service.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "amf-router.selectorLabels" (list . "router") | nindent 4 }}
  ports:
    {{- range $name, $port := .Values.service.ports }}
    - name: {{ $name }}
      port: {{ $port }}
      targetPort: {{ $name }}
      appProtocol: {{ if (get $.Values.tls $name).existingSecret }}https{{ else }}kubernetes.io/h2c{{ end }}
    {{- end }}
---
# Apart from the other ports, so that a load balancer does not publish it.
apiVersion: v1
kind: Service
metadata: {{- include "amf-router.metadata" (list . "metrics" "-metrics") | nindent 2 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {{- include "amf-router.selectorLabels" (list . "router") | nindent 4 }}
  ports:
    - {name: metrics, port: 9464, targetPort: metrics, appProtocol: http}
