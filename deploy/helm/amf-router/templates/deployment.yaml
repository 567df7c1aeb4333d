{{- $router := list . "router" }}
{{- $secrets := include "amf-router.secrets" . | fromJson -}}
apiVersion: apps/v1
kind: Deployment
metadata: {{- include "amf-router.metadata" (list . "router" "") | nindent 2 }}
spec:
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicaCount }}
  {{- end }}
  strategy:
    {{- if eq (include "amf-router.store" .) "memory" }}
    # The old pod has ended before the new one starts, since two would not share their UEs.
    type: Recreate
    {{- else if .Values.hostNetwork }}
    # A new pod may need the ports of an old one.
    type: RollingUpdate
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
    {{- else }}
    type: RollingUpdate
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
    {{- end }}
  selector:
    matchLabels: {{- include "amf-router.selectorLabels" $router | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "amf-router.podLabels" $router | nindent 8 }}
        {{- with .Values.podLabels }}{{ toYaml . | nindent 8 }}{{ end }}
      annotations:
        checksum/config: {{ include "amf-router.restartChecksum" . | quote }}
        {{- with .Values.podAnnotations }}{{ toYaml . | nindent 8 }}{{ end }}
    spec:
      {{- include "amf-router.podSpec" (list . .Values) | nindent 6 }}
      terminationGracePeriodSeconds: {{ add .Values.shutdown.delaySeconds .Values.shutdown.timeoutSeconds 5 }}
      {{- if .Values.hostNetwork }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      {{- end }}
      {{- with .Values.affinity }}
      affinity: {{- toYaml . | nindent 8 }}
      {{- end }}
      topologySpreadConstraints:
        {{- $replicas := dict "matchLabels" (include "amf-router.selectorLabels" $router | fromYaml) }}
        {{- range .Values.topologySpreadConstraints }}
        - {{ merge (dict "labelSelector" (.labelSelector | default $replicas)) . | toYaml | indent 10 | trim }}
        {{- end }}
      {{- with .Values.initContainers }}
      initContainers: {{- include "amf-router.extraContainers" (list $ .) | nindent 8 }}
      {{- end }}
      containers:
        - name: router
          {{- include "amf-router.container" (list . .Values.image .Values.resources) | nindent 10 }}
          args: [serve, --config, /etc/amf-router/config.yaml]
          env:
            # For `kubectl exec ... -- amf-router COMMAND`.
            - {name: AMF_ROUTER_ADDR, value: "127.0.0.1:50051"}
            - {name: AMF_ROUTER_TOKEN_FILE, value: /secrets/tokens/admin-token}
            {{- $limit := include "amf-router.memoryLimit" .Values.resources | int64 }}
            {{- if and $limit (not (include "amf-router.hasExtraEnv" (list . "GOMEMLIMIT"))) }}
            # The rest is for what Go does not count: the binary, socket buffers, and those commands.
            - {name: GOMEMLIMIT, value: "{{ div (mul $limit 4) 5 }}"}
            {{- end }}
            {{- include "amf-router.configEnv" . | trim | nindent 12 }}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: sbi, containerPort: 7777}
            - {name: metrics, containerPort: 9464}
            {{- if include "amf-router.hasNode" . }}
            - {name: ngap, containerPort: 38412, protocol: SCTP}
            {{- end }}
          {{- pick .Values "startupProbe" "livenessProbe" "readinessProbe" | toYaml | nindent 10 }}
          volumeMounts:
            - {name: config, mountPath: /etc/amf-router, readOnly: true}
            {{- include "amf-router.secretMounts" $secrets | trim | nindent 12 }}
            {{- with .Values.extraVolumeMounts }}{{ toYaml . | nindent 12 }}{{ end }}
        {{- with .Values.sidecars }}{{ include "amf-router.extraContainers" (list $ .) | nindent 8 }}{{ end }}
      volumes:
        - name: config
          configMap: {name: {{ include "amf-router.fullname" . }}}
        {{- include "amf-router.secretVolumes" $secrets | trim | nindent 8 }}
        {{- with .Values.extraVolumes }}{{ toYaml . | nindent 8 }}{{ end }}
