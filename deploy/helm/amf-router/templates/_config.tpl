{{/* Where contexts are kept: "external", "own" or "memory". */}}
{{- define "amf-router.store" -}}
{{- $redis := .Values.config.redis | default dict -}}
{{- if or $redis.url $redis.sentinel $redis.cluster -}}
external
{{- else -}}
{{- .Values.redis.enabled | ternary "own" "memory" -}}
{{- end -}}
{{- end -}}

{{/* The configuration file: the chart's keys, then the lab's, then those of .Values.config. */}}
{{- define "amf-router.config" -}}
{{- $config := include "amf-router.chartConfig" . | fromYaml -}}
{{- if .Values.lab.enabled -}}
{{- $config = include "amf-router.labConfig" . | fromYaml | mustMergeOverwrite $config -}}
{{- end -}}
{{- deepCopy .Values.config | mustMergeOverwrite $config | toYaml -}}
{{- end -}}

{{- define "amf-router.chartConfig" -}}
{{- $tls := .Values.tls -}}
{{- $store := include "amf-router.store" . -}}
grpc:
  listen: 0.0.0.0:50051
  admin: {token_file: /secrets/tokens/admin-token}
  {{- with .Values.auth.nodes }}
  nodes:
    {{- range . }}
    - {node: {{ quote .node }}, token_file: /secrets/tokens/{{ .key }}}
    {{- end }}
  {{- end }}
  {{- if $tls.grpc.existingSecret }}
  tls:
    cert: /secrets/grpc-tls/tls.crt
    key: /secrets/grpc-tls/tls.key
    {{- if $tls.grpc.mutual }}
    client_ca: /secrets/grpc-tls/ca.crt
    {{- end }}
  {{- end }}
sbi:
  listen: 0.0.0.0:7777
  advertise: {{ include "amf-router.sbiURL" . | quote }}
  {{- if $tls.sbi.existingSecret }}
  tls:
    cert: /secrets/sbi-tls/tls.crt
    key: /secrets/sbi-tls/tls.key
    ca: /secrets/sbi-tls/ca.crt
    {{- if $tls.sbi.mutual }}
    client_ca: /secrets/sbi-tls/ca.crt
    {{- end }}
  {{- end }}
{{- if include "amf-router.hasNode" . }}
ngap:
  {{- /* On a wildcard SCTP would offer a gNB every address of the cluster's node. */}}
  listen: ["sctp://{{ .Values.ngap.address | default (empty .Values.hostNetwork | ternary "0.0.0.0" "${HOST_IP}") }}:38412"]
  tacs: [1]
  slices: [1{{ if .Values.lab.enabled }}, 1-000002{{ end }}]
  storage_key_file: /secrets/ngap/storage-key
{{- end }}
metrics:
  listen: 0.0.0.0:9464
shutdown:
  delay: {{ .Values.shutdown.delaySeconds }}s
  timeout: {{ .Values.shutdown.timeoutSeconds }}s
{{- if and (eq $store "own") (include "amf-router.maxUEs" . | int64) }}
limits:
  max_ues: {{ include "amf-router.maxUEs" . }}
{{- end }}
{{- if or (include "amf-router.redisSecret" .) $tls.redis.existingSecret }}
redis:
  {{- if include "amf-router.hasSentinel" . }}
  sentinel:
    master: amf
    addresses:
      {{- range include "amf-router.redisPods" . | splitList " " }}
      - {{ . }}.{{ $.Release.Namespace }}.svc:26379
      {{- end }}
    password_file: /secrets/redis-auth/redis-password
  durability: {replicas: 1, fsync: {{ eq .Values.redis.appendfsync "always" }}}
  {{- else if eq $store "own" }}
  url: redis://{{ include "amf-router.fullname" . }}-redis:6379
  {{- end }}
  {{- if include "amf-router.redisSecret" . }}
  password_file: /secrets/redis-auth/redis-password
  {{- end }}
  {{- if $tls.redis.existingSecret }}
  tls:
    ca: /secrets/redis-tls/ca.crt
    {{- if $tls.redis.mutual }}
    cert: /secrets/redis-tls/tls.crt
    key: /secrets/redis-tls/tls.key
    {{- end }}
  {{- end }}
{{- end }}
{{- end -}}

{{- define "amf-router.labConfig" -}}
{{- .Files.Get "files/lab.yaml" | replace "//LAB:" (printf "//%s-lab:" (include "amf-router.fullname" .)) -}}
{{- end -}}

{{/* The simulators' ports, as a JSON object by NF. */}}
{{- define "amf-router.labPorts" -}}
{{- $ports := dict -}}
{{- range omit (include "amf-router.labConfig" . | fromYaml) "policy" -}}
{{- range . }}{{ $_ := splitList ":" .url | last | set $ports .id }}{{ end -}}
{{- end -}}
{{- toJson $ports -}}
{{- end -}}

{{/* A digest of the keys that a running router does not reload. */}}
{{- define "amf-router.restartChecksum" -}}
{{- $config := omit (include "amf-router.config" . | fromYaml) "policy" "smfs" "smsfs" "udms" "ausfs" "pcfs" "lmfs" "uas_nfs" -}}
{{- set $config "log" (omit ($config.log | default dict) "level") | toJson | sha256sum -}}
{{- end -}}
