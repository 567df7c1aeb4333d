{{- /* A policy cannot select a pod on its node's network, neither to guard it nor to admit it to Redis. */}}
{{- if and .Values.networkPolicy.enabled (not .Values.hostNetwork) }}
{{- $policy := .Values.networkPolicy }}
{{- $release := omit (include "amf-router.selectorLabels" (list . "any") | fromYaml) "app.kubernetes.io/component" }}
{{- $ownPods := list (dict "podSelector" (dict "matchLabels" $release)) -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "amf-router.metadata" (list . "router" "") | nindent 2 }}
spec:
  podSelector:
    matchLabels: {{- include "amf-router.selectorLabels" (list . "router") | nindent 6 }}
  policyTypes: [Ingress{{ if $policy.egress }}, Egress{{ end }}]
  ingress:
    - from: {{- toYaml $ownPods | nindent 8 }}
    {{- range $port := list "grpc" "sbi" "metrics" }}
    {{- /* A rule with no peers would admit everybody. */}}
    {{- with get $policy (printf "%sFrom" $port) }}
    - ports: [{port: {{ $port }}}]
      from: {{- toYaml . | nindent 8 }}
    {{- end }}
    {{- end }}
    {{- if and (include "amf-router.hasNode" .) $policy.ngapFrom }}
    - ports: [{port: ngap, protocol: SCTP}]
      from: {{- toYaml $policy.ngapFrom | nindent 8 }}
    {{- end }}
  {{- with $policy.egress }}
  egress:
    - to: {{- toYaml $ownPods | nindent 8 }}
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- /* Only the router may call its Redis and its simulators. */}}
{{- range $component, $exists := dict "redis" (eq (include "amf-router.store" .) "own") "lab" .Values.lab.enabled }}
{{- if $exists }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "amf-router.metadata" (list $ $component (printf "-%s" $component)) | nindent 2 }}
spec:
  podSelector:
    matchLabels: {{- include "amf-router.selectorLabels" (list $ $component) | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {{- include "amf-router.selectorLabels" (list $ "router") | nindent 14 }}
        {{- if and (eq $component "redis") (include "amf-router.hasSentinel" $) }}
        - podSelector:
            matchLabels: {{- include "amf-router.selectorLabels" (list $ "redis") | nindent 14 }}
        {{- end }}
{{- end }}
{{- end }}
{{- end }}
