{{/*
What the specs of all pods share. Takes (list $ VALUES), where VALUES has the
pod's security context and placement.
*/}}
{{- define "amf-router.podSpec" -}}
{{- $root := first . -}}
{{- $values := last . -}}
serviceAccountName: {{ include "amf-router.serviceAccountName" $root }}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext: {{- toYaml $values.podSecurityContext | nindent 2 }}
{{- range $key, $value := merge (pick $values "nodeSelector" "tolerations") (pick $root.Values "imagePullSecrets" "priorityClassName") }}
{{- if $value }}
{{ dict $key $value | toYaml }}
{{- end }}
{{- end }}
{{- end -}}

{{/* What all containers share. Takes (list $ IMAGE RESOURCES). */}}
{{- define "amf-router.container" -}}
{{- $root := first . -}}
{{- $image := index . 1 -}}
image: "{{ $image.repository }}{{ with $image.digest }}@{{ . }}{{ else }}:{{ $image.tag | default $root.Chart.AppVersion }}{{ end }}"
imagePullPolicy: {{ $image.pullPolicy }}
securityContext: {{- toYaml $root.Values.securityContext | nindent 2 }}
resources: {{- last . | default dict | toYaml | nindent 2 }}
terminationMessagePolicy: FallbackToLogsOnError
{{- end -}}

{{/* The user's containers, with the chart's securityContext where they have none. Takes (list $ CONTAINERS). */}}
{{- define "amf-router.extraContainers" -}}
{{- $containers := list -}}
{{- range last . -}}
{{- $containers = append $containers (hasKey . "securityContext" | ternary . (set (deepCopy .) "securityContext" (first $).Values.securityContext)) -}}
{{- end -}}
{{- toYaml $containers -}}
{{- end -}}

{{/* Empty unless extraEnv has this variable. Takes (list $ NAME). */}}
{{- define "amf-router.hasExtraEnv" -}}
{{- range (first .).Values.extraEnv }}{{ if eq .name (last $) }}true{{ end }}{{ end -}}
{{- end -}}

{{/* The variables that the configuration may name. */}}
{{- define "amf-router.configEnv" -}}
{{- if and .Values.hostNetwork (not (include "amf-router.hasExtraEnv" (list . "HOST_IP"))) }}
- {name: HOST_IP, valueFrom: {fieldRef: {fieldPath: status.hostIP}}}
{{- end }}
{{- with .Values.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{/* The Secrets that the configuration refers to, as a JSON object by folder below /secrets. */}}
{{- define "amf-router.secrets" -}}
{{- $secrets := dict "tokens" (include "amf-router.tokenSecret" .) -}}
{{- with include "amf-router.redisSecret" . }}{{ $_ := set $secrets "redis-auth" . }}{{ end -}}
{{- if include "amf-router.hasNode" . }}{{ $_ := set $secrets "ngap" (include "amf-router.storageKeySecret" .) }}{{ end -}}
{{- range $name, $tls := .Values.tls -}}
{{- with $tls.existingSecret }}{{ $_ := set $secrets (printf "%s-tls" $name) . }}{{ end -}}
{{- end -}}
{{- toJson $secrets -}}
{{- end -}}

{{/* These two take such an object. Without subPath, changes reach running pods. */}}
{{- define "amf-router.secretMounts" -}}
{{- range $folder, $_ := . }}
- {name: {{ $folder }}, mountPath: /secrets/{{ $folder }}, readOnly: true}
{{- end }}
{{- end -}}

{{- define "amf-router.secretVolumes" -}}
{{- range $folder, $secret := . }}
- name: {{ $folder }}
  secret: {secretName: {{ quote $secret }}, defaultMode: 288} {{- /* 0440 */}}
{{- end }}
{{- end -}}

{{/* A Secret's data: what the cluster has, else random values. Takes (list $ NAME KEYS). */}}
{{- define "amf-router.keptRandomData" -}}
{{- $kept := (lookup "v1" "Secret" (first .).Release.Namespace (index . 1)).data | default dict -}}
{{- range last . }}
{{ quote . }}: {{ get $kept . | default (randAlphaNum 40 | b64enc) | quote }}
{{- end }}
{{- end -}}
