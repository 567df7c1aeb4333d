# The router, Redis, simulated NFs and UEs, Prometheus and Grafana, for a laptop.
#
#   docker compose up --build
#   docker compose exec router amf-router ue list
#
# On a host whose kernel has SCTP, --profile ngap adds the NGAP node: a gNB then
# connects to 127.0.0.1:38412.
#
# The dashboard is at http://localhost:3000. Nothing asks for a password, so ports
# are published on loopback only.
name: amf-router

x-amf-router: &amf-router
  build: .
  volumes: [./deploy/compose/router:/etc/amf-router:ro]
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]

services:
  router:
    <<: *amf-router
    command: [serve, --router-only, --config, /etc/amf-router/config.yaml]
    environment: {AMF_ROUTER_ADDR: "127.0.0.1:50051"}
    expose: [7777]
    ports: [127.0.0.1:50051:50051, 127.0.0.1:9464:9464]
    healthcheck:
      test: [CMD, amf-router, smf, list]
      interval: 2s
    stop_grace_period: 25s
    depends_on:
      redis: {condition: service_healthy}

  node:
    <<: *amf-router
    profiles: [ngap]
    command: [node, --config, /etc/amf-router/config.yaml, --addr, "router:50051"]
    expose: [7778, 9465]
    ports: [127.0.0.1:38412:38412/sctp]
    depends_on:
      router: {condition: service_healthy}

  lab:
    <<: *amf-router
    command: [lab, --config, /etc/amf-router/config.yaml, --listen-host, 0.0.0.0, --ues, "20", --addr, "router:50051"]
    expose: [8001, 8002, 8010, 8011, 8012, 8013, 8014, 8015]
    depends_on:
      router: {condition: service_healthy}

  redis:
    image: docker.io/library/redis:7.2-alpine
    command: [redis-server, --port, "6379", --appendonly, "yes", --maxmemory-policy, noeviction]
    expose: [6379]
    healthcheck:
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 2s

  prometheus:
    image: docker.io/prom/prometheus:v3.5.0
    command: [--config.file=/etc/prometheus/prometheus.yaml, --web.listen-address=0.0.0.0:9090]
    volumes:
      - ./deploy/compose/prometheus.yaml:/etc/prometheus/prometheus.yaml:ro
      - ./deploy/helm/amf-router/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports: [127.0.0.1:9090:9090]

  grafana:
    image: docker.io/grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/amf-router.json
    volumes:
      - ./deploy/compose/grafana-datasources.yaml:/etc/grafana/provisioning/datasources/amf-router.yaml:ro
      - ./deploy/compose/grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/amf-router.yaml:ro
      - ./deploy/helm/amf-router/files/dashboard.json:/etc/grafana/dashboards/amf-router.json:ro
    ports: [127.0.0.1:3000:3000]
    depends_on: [prometheus]
