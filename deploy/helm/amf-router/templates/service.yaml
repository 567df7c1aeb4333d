# Both ports under the name that certificates have, and that NFs are told.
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
      appProtocol: {{ include "amf-router.appProtocol" (list $ $name) }}
    {{- end }}
{{- range $name, $number := .Values.service.ports }}
{{- $port := dict "port" $number "appProtocol" (include "amf-router.appProtocol" (list $ $name)) }}
---
{{ include "amf-router.interfaceService" (list $ $name (get $.Values.service $name | default dict) $port) }}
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
