{{- if .Values.lab.enabled }}
{{- $secrets := pick (include "amf-router.secrets" . | fromJson) "tokens" -}}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "amf-router.metadata" (list . "lab" "-lab") | nindent 2 }}
spec:
  # The simulators keep their sessions in memory.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {{- include "amf-router.selectorLabels" (list . "lab") | nindent 6 }}
  template:
    metadata:
      labels: {{- include "amf-router.podLabels" (list . "lab") | nindent 8 }}
      annotations:
        checksum/config: {{ include "amf-router.restartChecksum" . | quote }}
    spec:
      {{- include "amf-router.podSpec" (list . .Values) | nindent 6 }}
      containers:
        - name: lab
          {{- include "amf-router.container" (list . .Values.image .Values.lab.resources) | nindent 10 }}
          args: [
            lab,
            --config, /etc/amf-router/config.yaml,
            --listen-host, 0.0.0.0,
            --ues, {{ int .Values.lab.ues | quote }},
            --node, lab,
            --addr, "{{ include "amf-router.host" . }}:{{ .Values.service.ports.grpc }}",
            --token-file, /secrets/tokens/admin-token,
          ]
          {{- with include "amf-router.configEnv" . | trim }}
          env: {{- . | nindent 12 }}
          {{- end }}
          ports:
            {{- range $nf, $port := include "amf-router.labPorts" . | fromJson }}
            - {name: {{ $nf }}, containerPort: {{ $port }}}
            {{- end }}
          readinessProbe:
            tcpSocket: {port: smf-a}
            periodSeconds: 2
          volumeMounts:
            - {name: config, mountPath: /etc/amf-router, readOnly: true}
            {{- include "amf-router.secretMounts" $secrets | trim | nindent 12 }}
      volumes:
        - name: config
          configMap: {name: {{ include "amf-router.fullname" . }}}
        {{- include "amf-router.secretVolumes" $secrets | trim | nindent 8 }}
{{- end }}
