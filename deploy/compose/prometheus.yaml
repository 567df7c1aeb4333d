global:
  scrape_interval: 2s
  evaluation_interval: 10s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: amf-router
    static_configs:
      - targets: ["router:9464", "node:9465"]  # the node is down without --profile ngap
        labels: {namespace: compose}
