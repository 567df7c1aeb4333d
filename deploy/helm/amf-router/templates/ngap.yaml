{{- if include "amf-router.hasNode" . }}
{{- $service := .Values.ngap.service -}}
# Apart from the other ports: few load balancers mix SCTP with TCP, and gNBs need no other.
apiVersion: v1
kind: Service
metadata:
  {{- include "amf-router.metadata" (list . "ngap" "-ngap") | nindent 2 }}
  {{- with $service.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ $service.type }}
  {{- if ne $service.type "ClusterIP" }}
  # A gNB keeps its own address, for the NetworkPolicy and for `gnb list`.
  externalTrafficPolicy: Local
  {{- end }}
  selector: {{- include "amf-router.selectorLabels" (list . "router") | nindent 4 }}
  ports:
    - name: ngap
      protocol: SCTP
      port: {{ $service.port }}
      targetPort: ngap
      {{- with $service.nodePort }}
      nodePort: {{ . }}
      {{- end }}
{{- if not .Values.ngap.existingSecret }}
---
apiVersion: v1
kind: Secret
metadata: {{- include "amf-router.metadata" (list . "ngap" "-ngap") | nindent 2 }}
data: {{- include "amf-router.keptRandomData" (list . (include "amf-router.storageKeySecret" .) (list "storage-key")) | trim | nindent 2 }}
{{- end }}
{{- end }}
