{{/* Refuses values that would install, and then not work. values.schema.json checks single keys. */}}
{{- define "amf-router.check" -}}
{{- $config := .Values.config -}}
{{- if not (regexMatch "^[a-z][-a-z0-9]*$" (include "amf-router.fullname" .)) -}}
{{- fail (printf "%q cannot name a Service, which starts with a letter and has no dots: set fullnameOverride" (include "amf-router.fullname" .)) -}}
{{- end -}}
{{- $store := include "amf-router.store" . -}}
{{- include "amf-router.checkValue" (list "config" $config) -}}

{{- if and (eq $store "memory") (or .Values.autoscaling.enabled (gt (int .Values.replicaCount) 1)) -}}
{{- fail "several replicas need Redis, or each would know only some of the UEs: set redis.enabled=true or config.redis.url, or else replicaCount=1 without autoscaling" -}}
{{- end -}}
{{- if and .Values.autoscaling.enabled (not (dig "requests" "cpu" "" (.Values.resources | default dict))) -}}
{{- fail "autoscaling measures CPU against resources.requests.cpu: set it" -}}
{{- end -}}
{{- if and .Values.tls.redis.existingSecret (ne $store "external") -}}
{{- fail "tls.redis is for an external Redis: set config.redis.url" -}}
{{- end -}}
{{- if eq $store "own" -}}
{{- $durability := ($config.redis).durability | default dict -}}
{{- if gt (int $durability.replicas) (include "amf-router.hasSentinel" . | empty | ternary 0 2) -}}
{{- fail "config.redis.durability.replicas is more than the chart's Redis has: two with redis.sentinel.enabled, else none" -}}
{{- else if and $durability.fsync (ne .Values.redis.appendfsync "always") -}}
{{- fail "config.redis.durability.fsync needs redis.appendfsync=always" -}}
{{- end -}}
{{- end -}}
{{- range $name, $tls := .Values.tls -}}
{{- if and $tls.mutual (not $tls.existingSecret) -}}
{{- fail (printf "tls.%s.mutual needs certificates: set tls.%[1]s.existingSecret" $name) -}}
{{- end -}}
{{- end -}}
{{- if (.Values.redis.sentinel).enabled -}}
{{- include "amf-router.checkSentinel" . -}}
{{- end -}}
{{- range $name, $service := pick .Values.service "grpc" "sbi" -}}
{{- if $service.port -}}
{{- fail (printf "service.%s has the port service.ports.%[1]s: set that" $name) -}}
{{- end -}}
{{- include "amf-router.checkService" (list (printf "service.%s" $name) $service) -}}
{{- end -}}
{{- if include "amf-router.hasNode" . -}}
{{- include "amf-router.checkService" (list "ngap.service" .Values.ngap.service) -}}
{{- else if hasKey $config "ngap" -}}
{{- fail "config.ngap would start a node that no gNB can reach: set ngap.enabled=true" -}}
{{- end -}}

{{- if .Values.lab.enabled -}}
{{- range $key, $_ := pick $config "nrf" "smfs" "smsfs" "udms" "ausfs" "pcfs" "lmfs" "uas_nfs" -}}
{{- fail (printf "lab.enabled brings its own NFs: leave config.%s out" $key) -}}
{{- end -}}
{{- if or .Values.tls.grpc.existingSecret .Values.tls.sbi.existingSecret -}}
{{- fail "the lab speaks cleartext: leave tls.grpc and tls.sbi out" -}}
{{- end -}}
{{- end -}}
{{- end -}}

{{- define "amf-router.checkSentinel" -}}
{{- if not (include "amf-router.hasSentinel" .) -}}
{{- fail "redis.sentinel is for the chart's own Redis: set redis.enabled=true, and name no server in config.redis" -}}
{{- else if not .Values.redis.persistence.enabled -}}
{{- fail "redis.sentinel needs redis.persistence.enabled: a pod keeps its data and who the master is on its volume" -}}
{{- else if ne (include "amf-router.redisPodManagement" .) "Parallel" -}}
{{- fail (printf "redis.sentinel needs pods that start together, and the StatefulSet cannot be changed to that. Run this first, which leaves Redis running: %s" (include "amf-router.orphanRedis" .)) -}}
{{- end -}}
{{- end -}}

{{/* Takes (list PATH VALUES) of an interface's Service. */}}
{{- define "amf-router.checkService" -}}
{{- $path := first . -}}
{{- $service := last . -}}
{{- $type := $service.type | default "ClusterIP" -}}
{{- if and $service.nodePort (eq $type "ClusterIP") -}}
{{- fail (printf "%s.nodePort needs the type NodePort or LoadBalancer" $path) -}}
{{- end -}}
{{- range $key, $value := pick $service "loadBalancerIP" "loadBalancerClass" "loadBalancerSourceRanges" -}}
{{- if and $value (ne $type "LoadBalancer") -}}
{{- fail (printf "%s.%s needs the type LoadBalancer" $path $key) -}}
{{- end -}}
{{- end -}}
{{- end -}}

{{/* Checks one value of config, and all below it. Takes (list PATH VALUE). */}}
{{- define "amf-router.checkValue" -}}
{{- $path := first . -}}
{{- $value := last . -}}
{{- $owners := dict
  "config.grpc.listen" "service.ports" "config.sbi.listen" "service.ports" "config.metrics.listen" "serviceMonitor"
  "config.grpc.nodes" "auth" "config.grpc.admin.token" "auth" "config.grpc.admin.token_file" "auth" "config.grpc.insecure" "auth"
  "config.ngap.listen" "ngap.address" "config.ngap.storage_key" "ngap.existingSecret" "config.ngap.storage_key_file" "ngap.existingSecret"
  "config.node" "ngap" "config.shutdown" "shutdown" -}}
{{- if hasKey $owners $path -}}
{{- fail (printf "the chart sets %s: see its value %s" $path (get $owners $path)) -}}
{{- else if kindIs "map" $value -}}
{{- range $key, $below := $value }}{{ include "amf-router.checkValue" (list (printf "%s.%s" $path $key) $below) }}{{ end -}}
{{- else if kindIs "slice" $value -}}
{{- range $i, $below := $value }}{{ include "amf-router.checkValue" (list (printf "%s[%d]" $path $i) $below) }}{{ end -}}
{{- else if kindIs "string" $value -}}
{{- $isPassword := or (hasSuffix ".password" $path) (and (eq $path "config.redis.url") (regexMatch "//[^/]*:.*@" $value)) -}}
{{- if and $isPassword $value (not (contains "${" $value)) -}}
{{- fail (printf "%s would put a password in a ConfigMap: use redis.existingSecret, or ${NAME} with extraEnv" $path) -}}
{{- end -}}
{{- else if and (not (kindIs "invalid" $value)) (regexMatch `\.(sd|mcc|mnc|amf\.id|routing_ids\[\d+\])$` $path) -}}
{{- fail (printf "%s was read as the number %v, which loses leading zeros and the base: put it in quotes, or use --set-string" $path $value) -}}
{{- end -}}
{{- end -}}
