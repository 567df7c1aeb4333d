{{- $secrets := pick (include "amf-router.secrets" . | fromJson) "tokens" "grpc-tls" -}}
# Listing the SMFs takes the Service, the admin's token and the store.
apiVersion: v1
kind: Pod
metadata:
  {{- include "amf-router.metadata" (list . "test" "-test") | nindent 2 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "amf-router.podSpec" (list . .Values) | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: test
      {{- include "amf-router.container" (list . .Values.image .Values.resources) | nindent 6 }}
      args: [
        smf, list,
        --addr, "{{ include "amf-router.host" . }}:{{ .Values.service.ports.grpc }}",
        --token-file, /secrets/tokens/admin-token,
        {{- if .Values.tls.grpc.existingSecret }}
        --tls-ca, /secrets/grpc-tls/ca.crt,
        {{- end }}
      ]
      volumeMounts: {{- include "amf-router.secretMounts" $secrets | trim | nindent 8 }}
  volumes: {{- include "amf-router.secretVolumes" $secrets | trim | nindent 4 }}
