{{/* Empty unless the chart runs three Redis servers with Sentinels. */}}
{{- define "amf-router.hasSentinel" -}}
{{- if and (eq (include "amf-router.store" .) "own") (.Values.redis.sentinel).enabled }}true{{ end -}}
{{- end -}}

{{/* The names of those three pods, and of their Services, between spaces. */}}
{{- define "amf-router.redisPods" -}}
{{- $name := include "amf-router.fullname" . -}}
{{ $name }}-redis-0 {{ $name }}-redis-1 {{ $name }}-redis-2
{{- end -}}

{{/*
Under OrderedReady a pod that never gets ready is never replaced, not even by a rollback.
The field is immutable, so a StatefulSet that exists keeps what it has.
*/}}
{{- define "amf-router.redisPodManagement" -}}
{{- $existing := lookup "apps/v1" "StatefulSet" .Release.Namespace (printf "%s-redis" (include "amf-router.fullname" .)) -}}
{{- ($existing.spec).podManagementPolicy | default "Parallel" -}}
{{- end -}}

{{/* The command after which an upgrade can change that field. */}}
{{- define "amf-router.orphanRedis" -}}
kubectl -n {{ .Release.Namespace }} delete statefulset {{ include "amf-router.fullname" . }}-redis --cascade=orphan
{{- end -}}

{{/* What a server is started with, alone or as one of three: items of a flow sequence. */}}
{{- define "amf-router.redisOptions" -}}
--dir, /data,
--save, "",
--appendonly, "yes",
--appendfsync, {{ quote .Values.redis.appendfsync }},
--maxmemory, {{ quote .Values.redis.maxmemory }},
--maxmemory-policy, noeviction,
{{- end -}}

{{- define "amf-router.singleRedis" -}}
- name: redis
  {{- include "amf-router.container" (list . .Values.redis.image .Values.redis.resources) | nindent 2 }}
  command: [redis-server]
  args: [
    --port, "6379",
    --requirepass, $(REDISCLI_AUTH),
    {{- include "amf-router.redisOptions" . | nindent 4 }}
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
{{- end -}}

{{/* No liveness probes: a server may have to wait for its role, and Sentinels replace a master that hangs. */}}
{{- define "amf-router.redisWithSentinel" -}}
{{- $redis := .Values.redis -}}
- name: redis
  {{- include "amf-router.container" (list . $redis.image $redis.resources) | nindent 2 }}
  {{- include "amf-router.redisScript" (list . "server") | nindent 2 }}
  args: [
    {{- include "amf-router.redisOptions" . | nindent 4 }}
  ]
  ports:
    - {name: redis, containerPort: 6379}
- name: sentinel
  {{- include "amf-router.container" (list . $redis.image $redis.sentinel.resources) | nindent 2 }}
  {{- include "amf-router.redisScript" (list . "sentinel") | nindent 2 }}
  ports:
    - {name: sentinel, containerPort: 26379}
{{- end -}}

{{/* What a container needs to run a command of files/redis.sh. Takes (list $ COMMAND). */}}
{{- define "amf-router.redisScript" -}}
{{- $root := first . -}}
command: [sh, /scripts/redis.sh, {{ last . }}]
workingDir: /data
env:
  - {name: SELF, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
  - {name: PODS, value: {{ include "amf-router.redisPods" $root | quote }}}
  - {name: DOMAIN, value: ".{{ $root.Release.Namespace }}.svc"}
  - {name: PASSWORD_FILE, value: /secrets/redis-auth/redis-password}
  - {name: DOWN_AFTER_SECONDS, value: {{ $root.Values.redis.sentinel.downAfterSeconds | default 5 | quote }}}
readinessProbe:
  exec:
    command: [sh, /scripts/redis.sh, {{ last . }}-ready]
  periodSeconds: 5
  timeoutSeconds: 5
volumeMounts:
  - {name: data, mountPath: /data}
  - {name: scripts, mountPath: /scripts, readOnly: true}
  - {name: redis-auth, mountPath: /secrets/redis-auth, readOnly: true}
{{- end -}}
