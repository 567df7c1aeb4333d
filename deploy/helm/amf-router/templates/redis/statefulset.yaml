{{- if eq (include "amf-router.store" .) "own" }}
{{- $redis := .Values.redis }}
{{- $sentinel := include "amf-router.hasSentinel" . -}}
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "amf-router.metadata" (list . "redis" "-redis") | nindent 2 }}
spec:
  replicas: {{ if $sentinel }}3{{ else }}1{{ end }}
  podManagementPolicy: {{ include "amf-router.redisPodManagement" . }}
  serviceName: {{ include "amf-router.fullname" . }}-redis
  selector:
    matchLabels: {{- include "amf-router.selectorLabels" (list . "redis") | nindent 6 }}
  template:
    metadata:
      labels: {{- include "amf-router.podLabels" (list . "redis") | nindent 8 }}
    spec:
      {{- include "amf-router.podSpec" (list . $redis) | nindent 6 }}
      {{- with $redis.affinity }}
      affinity: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- if $sentinel }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "amf-router.selectorLabels" (list . "redis") | nindent 14 }}
      containers: {{- include "amf-router.redisWithSentinel" . | nindent 8 }}
      volumes:
        - name: scripts
          configMap: {name: {{ include "amf-router.fullname" . }}-redis}
        {{- include "amf-router.secretVolumes" (dict "redis-auth" (include "amf-router.redisSecret" .)) | trim | nindent 8 }}
      {{- else }}
      containers: {{- include "amf-router.singleRedis" . | nindent 8 }}
      {{- end }}
  {{- if $redis.persistence.enabled }}
  volumeClaimTemplates:
    - apiVersion: v1
      kind: PersistentVolumeClaim
      metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: {{ quote $redis.persistence.size }}}}
        {{- with $redis.persistence.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
  {{- else }}
      volumes:
        - {name: data, emptyDir: {}}
  {{- end }}
{{- end }}
