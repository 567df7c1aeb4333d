{{- if include "amf-router.hasSentinel" . -}}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "amf-router.metadata" (list . "redis" "-redis") | nindent 2 }}
data:
  redis.sh: {{ .Files.Get "files/redis.sh" | replace "\r" "" | quote }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {{- include "amf-router.metadata" (list . "redis" "-redis") | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "amf-router.selectorLabels" (list . "redis") | nindent 6 }}
{{- range $i, $pod := include "amf-router.redisPods" . | splitList " " }}
---
# A name and an address that outlast the pod: a Sentinel stalls on a name that does not resolve.
apiVersion: v1
kind: Service
metadata: {{- include "amf-router.metadata" (list $ "redis" (printf "-redis-%d" $i)) | nindent 2 }}
spec:
  publishNotReadyAddresses: true
  selector:
    {{- include "amf-router.selectorLabels" (list $ "redis") | nindent 4 }}
    statefulset.kubernetes.io/pod-name: {{ $pod }}
  ports:
    - {name: redis, port: 6379}
    - {name: sentinel, port: 26379}
{{- end }}
{{- end }}
