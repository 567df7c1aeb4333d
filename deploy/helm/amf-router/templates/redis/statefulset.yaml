{{- if eq (include "amf-router.store" .) "own" }}
{{- $redis := .Values.redis -}}
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "amf-router.metadata" (list . "redis" "-redis") | nindent 2 }}
spec:
  replicas: 1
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
      containers:
        - name: redis
          {{- include "amf-router.container" (list . $redis.image $redis.resources) | nindent 10 }}
          command: [redis-server]
          args: [
            --port, "6379",
            --requirepass, $(REDISCLI_AUTH),
            --dir, /data,
            --save, "",
            --appendonly, "yes",
            --appendfsync, {{ quote $redis.appendfsync }},
            --maxmemory, {{ quote $redis.maxmemory }},
            --maxmemory-policy, noeviction,
          ]
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: {{ include "amf-router.redisSecret" . | quote }}, key: redis-password}
          ports:
            - {name: redis, containerPort: 6379}
          # It listens while it loads its data, but answers a ping only afterwards.
          livenessProbe:
            tcpSocket: {port: redis}
            initialDelaySeconds: 5
          readinessProbe:
            exec:
              command: [redis-cli, -e, -p, "6379", ping]
            periodSeconds: 5
            timeoutSeconds: 3
          volumeMounts:
            - {name: data, mountPath: /data}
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
