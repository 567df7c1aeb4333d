# docs/chart.md explains these values. examples/ has files for free5GC and Open5GS.

# The router's configuration file: every key of docs/configuration.md, but for
# listen addresses, credentials and shutdown, which the chart sets. Changes to
# policy, the lists of NFs and log.level reach running pods; others replace them.
# Put mcc, mnc and sd in quotes.
config:
  plmn: {mcc: "001", mnc: "01"}
  # nrf: {url: "http://nrf:8000"}
  # An external Redis, in place of the chart's own; or sentinel, or cluster.
  # redis: {url: "redis://redis.example:6379"}

image:
  repository: localhost/amf-router
  tag: ""     # empty: the chart's appVersion
  digest: ""  # sha256:..., in place of the tag
  pullPolicy: IfNotPresent
imagePullSecrets: []

nameOverride: ""
fullnameOverride: ""

# More than one needs Redis.
replicaCount: 2

autoscaling:
  enabled: false
  minReplicas: 2
  maxReplicas: 6
  targetCPUUtilizationPercentage: 70
  behavior: {}

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# GOMEMLIMIT is 80% of the memory limit, unless extraEnv has it.
resources:
  requests: {cpu: 100m, memory: 128Mi}
  limits: {memory: 512Mi}

# After SIGTERM a pod serves for delaySeconds, while it leaves the Service, and
# then has timeoutSeconds to finish. Its grace period follows from both.
shutdown:
  delaySeconds: 5
  timeoutSeconds: 20

startupProbe:
  httpGet: {path: /healthz, port: metrics}
  periodSeconds: 1
  failureThreshold: 60
livenessProbe:
  httpGet: {path: /healthz, port: metrics}
  periodSeconds: 10
  timeoutSeconds: 5
readinessProbe:
  httpGet: {path: /readyz, port: metrics}
  periodSeconds: 2
  timeoutSeconds: 2

# The bearer tokens of the gRPC API.
auth:
  # A Secret with admin-token and each key of nodes. Empty: the chart makes one
  # with random tokens, and keeps them through upgrades.
  existingSecret: ""
  # The NGAP node that each token may act as; "*" is any.
  nodes:
    - {node: "*", key: node-token}

# Secrets with tls.crt, tls.key and ca.crt, as cert-manager writes them.
# Empty: cleartext. With mutual, the client shows a certificate too.
tls:
  grpc: {existingSecret: "", mutual: false}
  sbi: {existingSecret: "", mutual: false}
  # For an external Redis. Without mutual, ca.crt is enough.
  redis: {existingSecret: "", mutual: false}

service:
  # NAME has both ports, for callers inside the cluster.
  type: ClusterIP
  annotations: {}
  ports: {grpc: 50051, sbi: 7777}
  # NAME-grpc and NAME-sbi have one each. They and ngap.service take the same keys.
  grpc:
    type: ClusterIP
  # NFs are told its loadBalancerIP, first external IP or clusterIP, if it has one.
  sbi:
    type: ClusterIP
    annotations: {}
    nodePort: 0  # 0: any, if the type has one
    clusterIP: ""
    externalIPs: []
    loadBalancerIP: ""
    loadBalancerClass: ""
    loadBalancerSourceRanges: []
    # Local keeps a caller's address, but only nodes that run a replica answer.
    externalTrafficPolicy: Local

# Replicas listen on their nodes' own addresses, so each needs a node to itself. No
# NetworkPolicy is made, and Pod Security has to be privileged. config may name ${HOST_IP}.
hostNetwork: false

# The NGAP node, in each replica: with it the release is a whole AMF. The cluster's
# nodes need SCTP in their kernels. config.ngap has the tracking areas, slices and the rest.
ngap:
  enabled: false
  # The address to listen on, such as that of a second interface. Empty: all of
  # the pod's; with hostNetwork, the node's own.
  address: ""
  service:
    type: ClusterIP
    annotations: {}
    port: 38412
    nodePort: 0  # 0: any, if the type has one
  # A Secret with storage-key, which seals the UEs' keys in Redis. Empty: a random one.
  existingSecret: ""

networkPolicy:
  enabled: true
  # Who may call each port, as NetworkPolicy peers. An empty list is nobody.
  grpcFrom: [{podSelector: {}}]           # this namespace
  sbiFrom: [{podSelector: {}}]
  ngapFrom: [{podSelector: {}}]           # gNBs outside the cluster need an ipBlock
  metricsFrom: [{namespaceSelector: {}}]  # any namespace
  # Egress rules. With any, the router reaches only those, DNS, and the chart's own pods.
  egress: []

# These two need the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}
  # Where your copy of docs/operations.md is; each alert links to it.
  runbookUrl: docs/operations.md

# A ConfigMap for Grafana's dashboard sidecar.
dashboard:
  enabled: false
  labels: {grafana_dashboard: "1"}
  annotations: {}

# One Redis server on a volume, or three. It is left out if config.redis names a server.
redis:
  # false, and no config.redis: contexts are kept in the memory of one replica.
  enabled: true
  # A Secret with redis-password, for this Redis or an external one. Empty: a
  # random password for this one, and none for an external one.
  existingSecret: ""
  image:
    repository: docker.io/library/redis
    tag: 7.2-alpine
    digest: ""
    pullPolicy: IfNotPresent
  # Keep it at half of the memory limit or less: rewriting the log copies pages.
  # config.limits.max_ues follows from it.
  maxmemory: 256mb
  appendfsync: everysec
  # A master and two replicas, each with a Sentinel. The router then confirms a write once
  # a replica has it; with appendfsync always, on disk. See config.redis.durability.
  sentinel:
    enabled: false
    # How long the master may be silent before a replica takes over. Give at least 2:
    # Sentinel pings once a second, so with 1 it can take a live master for dead.
    downAfterSeconds: 5
    resources:
      requests: {cpu: 20m, memory: 32Mi}
      limits: {memory: 64Mi}
  resources:
    requests: {cpu: 50m, memory: 128Mi}
    limits: {memory: 512Mi}
  persistence:
    enabled: true
    size: 2Gi
    storageClass: ""  # empty: the cluster's default
  podSecurityContext:
    runAsUser: 999
    runAsGroup: 999
    fsGroup: 999
    fsGroupChangePolicy: OnRootMismatch
    runAsNonRoot: true
    seccompProfile: {type: RuntimeDefault}
  nodeSelector: {}
  tolerations: []
  affinity: {}

# Simulated NFs, in place of a core, and simulated UEs that keep traffic going.
lab:
  enabled: false
  ues: 20
  resources:
    requests: {cpu: 50m, memory: 64Mi}
    limits: {memory: 256Mi}

serviceAccount:
  create: true
  name: ""
  annotations: {}

# Both meet the restricted Pod Security level. securityContext is that of every container.
podSecurityContext:
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  runAsNonRoot: true
  seccompProfile: {type: RuntimeDefault}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

commonLabels: {}
podLabels: {}
podAnnotations: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []
affinity: {}
# One without a labelSelector gets that of the router's replicas.
topologySpreadConstraints:
  - {topologyKey: kubernetes.io/hostname, maxSkew: 1, whenUnsatisfiable: ScheduleAnyway}

# Further containers of the router's pods. One without a securityContext gets that above.
initContainers: []
sidecars: []

# For ${NAME} in config, and for files that it names.
extraEnv: []
extraVolumes: []
extraVolumeMounts: []
