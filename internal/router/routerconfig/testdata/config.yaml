plmn: {mcc: 001, mnc: 01}
amf: {instance_id: 0B6D6C1E-5A3C-4C0B-9D57-3E1F0A2B4C6D, id: 0x0200A1}
grpc:
  listen: 0.0.0.0:50051
  tls: {cert: tls/grpc.crt, key: tls/grpc.key, client_ca: /etc/ca.crt}
  nodes: [{node: "*", token: node-secret}, {node: node-2, token_file: node-2.token}]
  admin: {token: admin-secret, names: [operator]}
sbi:
  listen: "[::]:7777"
  advertise: https://amf.example/prefix/
  timeout: 2s
  fallback_url: http://old-amf:8000
  allow: ["http://smf:8000", upf.example, "*.example.org", 10.0.0.0/8, "::1"]
  tls: {cert: sbi.crt, key: sbi.key, ca: ca.crt}
  scp: {url: "http://scp:7777", delegated_discovery: true}
  oauth2: on
  verify_tokens: {key_file: nrf.pem}
  engine: net/http
  slpp_class: SLPP
nrf: {url: "http://nrf:8000"}
redis:
  sentinel: {master: amf, addresses: ["s1:26379", "s2:26379"], password: sentinel-secret}
  username: router
  password: redis-secret
  tls: {}
log: {level: debug, mask_supi: true}
tracing: {otlp_endpoint: "http://otel:4318", sample_ratio: 0.25}
smfs:
  - id: smf-a
    url: http://127.0.0.1:8001/
    priority: 1
    capacity: 50
    fqdn: pgw.example
    tacs: [1, 0x1a]
    slices:
      - {snssai: 1, dnns: [internet, "*"]}
      - {snssai: {sst: 1, sd: 000010}}
  - {id: 6BA7B810-9DAD-41D1-80B4-00C04FD430C8, url: "http://127.0.0.1:8002"}
smsfs: [{id: smsf-a, url: "http://smsf"}]
udms: [{id: udm-a, url: "http://udm"}]
pcfs: [{id: pcf-a, url: "http://pcf", n1_notify_url: "http://pcf/n1?x=1"}]
lmfs: [{id: lmf-a, url: "http://lmf", routing_ids: [0A01, 0102]}]
uas_nfs: [{id: uas-a, url: "http://uas", uav_id_prefixes: [FI-]}]
policy:
  default_dnn: internet
  slice_preference: [1-000002, 1]
  max_sessions_per_ue: 4
  back_off: 2m
  emergency: {dnn: sos, snssai: 1, smf: smf-a}
  onboarding: {dnn: onboard, snssai: 1}
  ladns: [{dnn: campus, tacs: [1, 2]}]
  uas_dnns: [drones]
  uas_snssais: [5]
  congestion: [{dnn: iot, back_off: 5m}, {snssai: 2}]
  slices: [{snssai: 2, service_area_tacs: [1], replaced_by: 3}]
  dnn_replacement: [{from: "*", to: internet}]
  subscription_ttl: 10s
  am_policy_association: false
