# Prometheus rules for a job named amf-router. The chart puts in its own job and namespace.
groups:
  - name: amf-router
    rules:
      - alert: AmfRouterDown
        expr: absent(up{job="amf-router"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica of the router answers a scrape.
          runbook_url: &runbook docs/operations.md#runbook

      - alert: AmfRouterRedisDown
        expr: sum by (namespace, job) (1 - amf_router_store_up{job="amf-router"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis does not answer {{ $value }} of the replicas.
          runbook_url: *runbook

      - alert: AmfRouterRedisFull
        expr: max by (namespace, job) (amf_router_store_memory_ratio{job="amf-router"}) > 0.9
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis uses {{ $value | humanizePercentage }} of its maxmemory, at which it refuses new UEs, sessions and downlinks.
          runbook_url: *runbook

      - alert: AmfRouterRedisNotDurable
        expr: sum by (namespace, job) (1 - amf_router_store_durable{job="amf-router"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis does not meet redis.durability, so {{ $value }} of the replicas refuse requests.
          runbook_url: *runbook

      - alert: AmfRouterRedisErrors
        expr: |
          sum by (namespace, job) (rate(amf_router_redis_errors_total{job="amf-router"}[5m]))
            / sum by (namespace, job) (rate(amf_router_redis_duration_seconds_count{job="amf-router"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the requests to Redis fail."
          runbook_url: *runbook

      - alert: AmfRouterRedisSlow
        expr: |
          histogram_quantile(0.99, sum by (namespace, job, le) (
            rate(amf_router_redis_duration_seconds_bucket{job="amf-router"}[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One request to Redis in a hundred takes over 100 ms.
          runbook_url: *runbook

      - alert: AmfRouterNFFailing
        expr: |
          sum by (namespace, job, nf, target) (rate(amf_router_nf_errors_total{job="amf-router", code=~"not_sent|no_answer"}[5m]))
            / sum by (namespace, job, nf, target) (rate(amf_router_nf_request_duration_seconds_count{job="amf-router"}[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the calls to {{ $labels.nf }} {{ $labels.target }} get no answer."
          runbook_url: *runbook

      - alert: AmfRouterNFSlow
        expr: |
          histogram_quantile(0.99, sum by (namespace, job, nf, target, le) (
            rate(amf_router_nf_request_duration_seconds_bucket{job="amf-router"}[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One call to {{ $labels.nf }} {{ $labels.target }} in a hundred takes over a second.
          runbook_url: *runbook

      - alert: AmfRouterNotRegistered
        expr: max by (namespace, job) (amf_router_nrf_registered{job="amf-router"}) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The NRF does not have the router's profile, so SMFs cannot find it.
          runbook_url: *runbook

      # Congestion control is the operator's wish, and overload has its own alert.
      - alert: AmfRouterSessionsRefused
        expr: |
          sum by (namespace, job, cause) (rate(amf_router_session_requests_total{job="amf-router", outcome="returned", cause!~"22|67|69"}[5m]))
            / ignoring (cause) group_left sum by (namespace, job) (rate(amf_router_session_requests_total{job="amf-router"}[5m])) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the requests for a session get #{{ $labels.cause }}."
          runbook_url: *runbook

      - alert: AmfRouterSMFRejecting
        expr: |
          sum by (namespace, job, smf) (rate(amf_router_session_outcomes_total{job="amf-router", outcome="rejected"}[5m]))
            / sum by (namespace, job, smf) (rate(amf_router_session_outcomes_total{job="amf-router"}[5m])) > 0.9
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: SMF {{ $labels.smf }} rejects {{ $value | humanizePercentage }} of the requests for a session.
          runbook_url: *runbook

      # Mistyped DNNs are "other" and always refused, so that counts only from a tenth of all requests.
      - alert: AmfRouterDNNRefused
        expr: |
          label_replace(
            sum by (namespace, job, dnn) (rate(amf_router_session_requests_total{job="amf-router", outcome="returned", cause!~"22|67|69"}[5m]))
              / sum by (namespace, job, dnn) (rate(amf_router_session_requests_total{job="amf-router"}[5m])) > 0.9
            unless
            sum by (namespace, job, dnn) (rate(amf_router_session_requests_total{job="amf-router", dnn=~"other|"}[5m]))
              / ignoring (dnn) group_left sum by (namespace, job) (rate(amf_router_session_requests_total{job="amf-router"}[5m])) < 0.1,
            "refused_by", "router", "", "")
          or label_replace(
            sum by (namespace, job, dnn) (rate(amf_router_session_outcomes_total{job="amf-router", outcome="rejected"}[5m]))
              / sum by (namespace, job, dnn) (rate(amf_router_session_outcomes_total{job="amf-router"}[5m])) > 0.9,
            "refused_by", "smf", "", "")
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the requests for DNN {{ $labels.dnn }} are refused by the {{ $labels.refused_by }}."
          runbook_url: *runbook

      - alert: AmfRouterOverloaded
        expr: |
          sum by (namespace, job) (
            rate(amf_router_payloads_total{job="amf-router", code="overloaded"}[2m])
              or rate(amf_router_api_errors_total{job="amf-router", code="overloaded"}[2m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The router turns away {{ $value | humanize }} requests a second.
          runbook_url: *runbook

      - alert: AmfRouterEventsWaiting
        expr: max by (namespace, job) (amf_router_queued_events{job="amf-router"}) > 1000
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} events wait for NGAP nodes."
          runbook_url: *runbook

      - alert: AmfRouterNoNode
        expr: |
          sum by (namespace, job) (amf_router_node_streams{job="amf-router"}) == 0
            and max by (namespace, job) (amf_router_ues{job="amf-router"}) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: UEs are registered, but no NGAP node is attached to take their downlinks.
          runbook_url: *runbook

      - alert: AmfRouterPagingFailing
        expr: |
          sum by (namespace, job) (rate(amf_router_incidents_total{job="amf-router", code="paging_failed"}[10m]))
            / sum by (namespace, job) (rate(amf_router_events_total{job="amf-router", event="page"}[10m])) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the pages do not reach their UE."
          runbook_url: *runbook

      - alert: AmfRouterSMFRestarted
        expr: |
          sum by (namespace, job, code) (
            increase(amf_router_incidents_total{job="amf-router", code=~"smf_restarted|smf_doubt_unresolved"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: An SMF has lost its sessions, or may have ({{ $labels.code }}).
          runbook_url: *runbook

      - alert: AmfRouterWorkLost
        expr: |
          sum by (namespace, job, code) (
            increase(amf_router_incidents_total{job="amf-router", code=~"possible_orphan|task_abandoned|event_dropped|node_reset"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: An NF or a node may now disagree with the router ({{ $labels.code }}).
          runbook_url: *runbook

      - alert: AmfRouterBadConfiguration
        expr: min by (namespace, job) (amf_router_config_last_reload_successful{job="amf-router"}) == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: The configuration file is bad. The old one is in use, and a replica that restarts will fail.
          runbook_url: *runbook

      - alert: AmfRouterNoGNB
        expr: |
          sum by (namespace, job) (amf_router_node_gnbs{job="amf-router"}) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: No gNB is connected to any NGAP node.
          runbook_url: *runbook

      - alert: AmfRouterGNBRefused
        expr: |
          sum by (namespace, job, code) (increase(amf_router_node_refusals_total{job="amf-router", procedure="ng_setup"}[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A gNB is refused at NG Setup ({{ $labels.code }}).
          runbook_url: *runbook

      - alert: AmfRouterProceduresFailing
        expr: |
          sum by (namespace, job, procedure) (rate(amf_router_node_procedures_total{job="amf-router", procedure=~"registration|service_request", outcome="failure"}[5m]))
            / sum by (namespace, job, procedure) (rate(amf_router_node_procedures_total{job="amf-router"}[5m])) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the {{ $labels.procedure }} procedures fail."
          runbook_url: *runbook

      - alert: AmfRouterNodeOverloaded
        expr: |
          sum by (namespace, job) (amf_router_node_overloaded{job="amf-router"}) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} of the NGAP nodes ask their gNBs to hold UEs back."
          runbook_url: *runbook

      - alert: AmfRouterNodeIncidents
        expr: |
          sum by (namespace, job, kind) (
            increase(amf_router_node_incidents_total{job="amf-router", kind=~"store_failed|key_unsealable|encoding_failed|node_lost"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: An NGAP node has had an incident ({{ $labels.kind }}).
          runbook_url: *runbook
