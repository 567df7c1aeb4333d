{{/* A size in bytes. Takes (list SIZE UNITS), where UNITS has the factor of each suffix. */}}
{{- define "amf-router.bytes" -}}
{{- $size := first . | toString -}}
{{- $unit := regexFind "[a-zA-Z]*$" $size -}}
{{- trimSuffix $unit $size | float64 | mulf (get (last .) $unit | default 1) | int64 -}}
{{- end -}}

{{/* The memory limit of these resources, in bytes; 0 without one. */}}
{{- define "amf-router.memoryLimit" -}}
{{- $units := dict "m" 1e-3 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 0x400 "Mi" 0x100000 "Gi" 0x40000000 "Ti" 0x10000000000 -}}
{{- include "amf-router.bytes" (list (((. | default dict).limits).memory | default 0) $units) -}}
{{- end -}}

{{/* redis.maxmemory in bytes; 0 is no bound. */}}
{{- define "amf-router.maxmemory" -}}
{{- $units := dict "k" 1e3 "m" 1e6 "g" 1e9 "kb" 0x400 "mb" 0x100000 "gb" 0x40000000 -}}
{{- include "amf-router.bytes" (list (lower .Values.redis.maxmemory) $units) -}}
{{- end -}}

{{/*
The UEs that fit in half of the chart's Redis; the rest is for queues, waiting downlinks
and traces. The node's record of a UE holds its radio capability.
*/}}
{{- define "amf-router.maxUEs" -}}
{{- $bytesPerUE := include "amf-router.hasNode" . | empty | ternary 1024 4096 -}}
{{- div (include "amf-router.maxmemory" .) (mul 2 $bytesPerUE) -}}
{{- end -}}
