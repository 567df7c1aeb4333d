{{/*
The Service of one interface of the router, named after it. Takes (list $ INTERFACE VALUES PORT),
where PORT has what the port needs beside its name and numbers.
*/}}
{{- define "amf-router.interfaceService" -}}
{{- $root := first . -}}
{{- $name := index . 1 -}}
{{- $values := index . 2 -}}
{{- $type := $values.type | default "ClusterIP" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "amf-router.metadata" (list $root $name (printf "-%s" $name)) | nindent 2 }}
  {{- with $values.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ $type }}
  {{- range $key, $value := pick $values "clusterIP" "externalIPs" "loadBalancerIP" "loadBalancerClass" "loadBalancerSourceRanges" }}
  {{- if $value }}
  {{ $key }}: {{ toJson $value }}
  {{- end }}
  {{- end }}
  {{- if or (ne $type "ClusterIP") $values.externalIPs }}
  {{- /* With Local a caller keeps its own address, for the NetworkPolicy and for `gnb list`. */}}
  externalTrafficPolicy: {{ $values.externalTrafficPolicy | default "Local" }}
  {{- end }}
  selector: {{- include "amf-router.selectorLabels" (list $root "router") | nindent 4 }}
  ports:
    - name: {{ $name }}
      targetPort: {{ $name }}
      {{- last . | toYaml | nindent 6 }}
      {{- with $values.nodePort }}
      nodePort: {{ . }}
      {{- end }}
{{- end -}}

{{/* Takes (list $ INTERFACE), which is grpc or sbi. */}}
{{- define "amf-router.appProtocol" -}}
{{- if (get (first .).Values.tls (last .)).existingSecret }}https{{ else }}kubernetes.io/h2c{{ end -}}
{{- end -}}

{{/* The URL at which NFs call the router: at the SBI's fixed address, if it has one. */}}
{{- define "amf-router.sbiURL" -}}
{{- $service := .Values.service.sbi | default dict -}}
{{- $host := coalesce $service.loadBalancerIP (first ($service.externalIPs | default list)) $service.clusterIP (include "amf-router.host" .) -}}
http{{ if .Values.tls.sbi.existingSecret }}s{{ end }}://{{ contains ":" $host | ternary (printf "[%s]" $host) $host }}:{{ .Values.service.ports.sbi }}
{{- end -}}
