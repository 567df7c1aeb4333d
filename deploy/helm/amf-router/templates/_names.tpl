{{/* At most 44 characters, so that "-redis" and a StatefulSet's revision hash still fit in a label. */}}
{{- define "amf-router.fullname" -}}
{{- $name := .Values.nameOverride | default .Chart.Name -}}
{{- $joined := contains $name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name $name) -}}
{{- .Values.fullnameOverride | default $joined | trunc 44 | trimSuffix "-" -}}
{{- end -}}

{{/* The name at which pods of any namespace reach the router. */}}
{{- define "amf-router.host" -}}
{{ include "amf-router.fullname" . }}.{{ .Release.Namespace }}.svc
{{- end -}}

{{- define "amf-router.serviceAccountName" -}}
{{- .Values.serviceAccount.name | default (.Values.serviceAccount.create | ternary (include "amf-router.fullname" .) "default") -}}
{{- end -}}

{{- define "amf-router.tokenSecret" -}}
{{- .Values.auth.existingSecret | default (printf "%s-tokens" (include "amf-router.fullname" .)) -}}
{{- end -}}

{{/* Empty if Redis has no password. */}}
{{- define "amf-router.redisSecret" -}}
{{- $store := include "amf-router.store" . -}}
{{- if eq $store "own" -}}
{{- .Values.redis.existingSecret | default (printf "%s-redis" (include "amf-router.fullname" .)) -}}
{{- else if eq $store "external" -}}
{{- .Values.redis.existingSecret -}}
{{- end -}}
{{- end -}}

{{/* Takes (list $ COMPONENT). */}}
{{- define "amf-router.selectorLabels" -}}
{{- $root := first . -}}
app.kubernetes.io/name: {{ $root.Values.nameOverride | default $root.Chart.Name | quote }}
app.kubernetes.io/instance: {{ $root.Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end -}}

{{/*
An object's name, namespace and labels; a caller may append labels.
Takes (list $ COMPONENT SUFFIX).
*/}}
{{- define "amf-router.metadata" -}}
{{- $root := first . -}}
name: {{ include "amf-router.fullname" $root }}{{ last . }}
namespace: {{ $root.Release.Namespace | quote }}
labels:
  {{- include "amf-router.podLabels" (initial .) | nindent 2 }}
  app.kubernetes.io/version: {{ $root.Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ $root.Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" $root.Chart.Name $root.Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* No versions, so that a new chart alone restarts nothing. Takes (list $ COMPONENT). */}}
{{- define "amf-router.podLabels" -}}
{{ include "amf-router.selectorLabels" . }}
{{- with (first .).Values.commonLabels }}
{{ toYaml . }}
{{- end }}
{{- end -}}

{{/* Empty without the NGAP node. Values that an upgrade reuses may have no ngap. */}}
{{- define "amf-router.hasNode" -}}
{{- if (.Values.ngap | default dict).enabled }}true{{ end -}}
{{- end -}}

{{- define "amf-router.storageKeySecret" -}}
{{- .Values.ngap.existingSecret | default (printf "%s-ngap" (include "amf-router.fullname" .)) -}}
{{- end -}}
