{{- if eq (include "amf-router.store" .) "own" -}}
# With a cluster IP, so that no DNS cache delays the return after a restart.
apiVersion: v1
kind: Service
metadata: {{- include "amf-router.metadata" (list . "redis" "-redis") | nindent 2 }}
spec:
  selector:
    {{- include "amf-router.selectorLabels" (list . "redis") | nindent 4 }}
    {{- if include "amf-router.hasSentinel" . }}
    # While one server becomes three, the router's old pods must not reach a replica.
    statefulset.kubernetes.io/pod-name: {{ include "amf-router.fullname" . }}-redis-0
    {{- end }}
  ports:
    - {name: redis, port: 6379, targetPort: redis}
{{- end }}
