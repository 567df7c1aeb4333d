apiVersion: 1
providers:
  - name: amf-router
    type: file
    options: {path: /etc/grafana/dashboards}
