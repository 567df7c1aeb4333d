{{- if and (eq (include "amf-router.store" .) "own") (not .Values.redis.existingSecret) -}}
apiVersion: v1
kind: Secret
metadata: {{- include "amf-router.metadata" (list . "redis" "-redis") | nindent 2 }}
data: {{- include "amf-router.keptRandomData" (list . (include "amf-router.redisSecret" .) (list "redis-password")) | trim | nindent 2 }}
{{- end }}
