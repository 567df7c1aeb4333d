# For `promtool test rules`. Each case has half an hour that must raise no alert,
# and then half an hour that must.
rule_files: [../../../deploy/helm/amf-router/files/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="amf-router", instance="a"}', values: 0x60}
      - {series: 'up{job="amf-router", instance="b"}', values: 1x30 0x30}
    alert_rule_test:
      - {alertname: AmfRouterDown, eval_time: 29m}
      - alertname: AmfRouterDown
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "No replica of the router answers a scrape."
              runbook_url: &runbook docs/operations.md#runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_store_up{job="amf-router", instance="a"}', values: 1x10 0 1x18 0x30}
      - {series: 'amf_router_store_up{job="amf-router", instance="b"}', values: 1x60}
    alert_rule_test:
      - {alertname: AmfRouterRedisDown, eval_time: 29m}
      - alertname: AmfRouterRedisDown
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "Redis does not answer 1 of the replicas."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_store_memory_ratio{job="amf-router", instance="a"}', values: 0.85x30 1x30}
      - {series: 'amf_router_store_durable{job="amf-router", instance="a"}', values: 1x10 0 1x18 0x30}
    alert_rule_test:
      - {alertname: AmfRouterRedisFull, eval_time: 29m}
      - alertname: AmfRouterRedisFull
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "Redis uses 100% of its maxmemory, at which it refuses new UEs, sessions and downlinks."
              runbook_url: *runbook
      - {alertname: AmfRouterRedisNotDurable, eval_time: 29m}
      - alertname: AmfRouterRedisNotDurable
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "Redis does not meet redis.durability, so 1 of the replicas refuse requests."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_redis_duration_seconds_count{job="amf-router"}', values: 0+1000x60}
      - {series: 'amf_router_redis_errors_total{job="amf-router"}', values: 0+5x30 200+50x30}
    alert_rule_test:
      - {alertname: AmfRouterRedisErrors, eval_time: 29m}
      - alertname: AmfRouterRedisErrors
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "5% of the requests to Redis fail."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_redis_duration_seconds_bucket{job="amf-router", le="0.1"}', values: 0+100x30 3090+90x30}
      - {series: 'amf_router_redis_duration_seconds_bucket{job="amf-router", le="0.25"}', values: 0+100x60}
      - {series: 'amf_router_redis_duration_seconds_bucket{job="amf-router", le="+Inf"}', values: 0+100x60}
    alert_rule_test:
      - {alertname: AmfRouterRedisSlow, eval_time: 29m}
      - alertname: AmfRouterRedisSlow
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router}
            exp_annotations:
              summary: "One request to Redis in a hundred takes over 100 ms."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_nf_request_duration_seconds_count{job="amf-router", nf="SMF", target="smf-a"}', values: 0+100x60}
      - {series: 'amf_router_nf_errors_total{job="amf-router", nf="SMF", target="smf-a", code="refused"}', values: 0+50x60}
      - {series: 'amf_router_nf_errors_total{job="amf-router", nf="SMF", target="smf-a", code="no_answer"}', values: 0x30 20+20x30}
    alert_rule_test:
      - {alertname: AmfRouterNFFailing, eval_time: 29m}
      - alertname: AmfRouterNFFailing
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, nf: SMF, target: smf-a}
            exp_annotations:
              summary: "20% of the calls to SMF smf-a get no answer."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_nf_request_duration_seconds_bucket{job="amf-router", nf="UDM", target="udm-a", le="1"}', values: 0+100x30 3090+90x30}
      - {series: 'amf_router_nf_request_duration_seconds_bucket{job="amf-router", nf="UDM", target="udm-a", le="2.5"}', values: 0+100x60}
      - {series: 'amf_router_nf_request_duration_seconds_bucket{job="amf-router", nf="UDM", target="udm-a", le="+Inf"}', values: 0+100x60}
    alert_rule_test:
      - {alertname: AmfRouterNFSlow, eval_time: 29m}
      - alertname: AmfRouterNFSlow
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, nf: UDM, target: udm-a}
            exp_annotations:
              summary: "One call to UDM udm-a in a hundred takes over a second."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_nrf_registered{job="amf-router", instance="a"}', values: 0x60}
      - {series: 'amf_router_nrf_registered{job="amf-router", instance="b"}', values: 1x30 0x30}
    alert_rule_test:
      - {alertname: AmfRouterNotRegistered, eval_time: 29m}
      - alertname: AmfRouterNotRegistered
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "The NRF does not have the router's profile, so SMFs cannot find it."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_session_requests_total{job="amf-router", outcome="forwarded"}', values: 0+20x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", outcome="returned", cause="22"}', values: 0+40x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", outcome="returned", cause="91"}', values: 0+1x30 70+40x30}
    alert_rule_test:
      - {alertname: AmfRouterSessionsRefused, eval_time: 29m}
      - alertname: AmfRouterSessionsRefused
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, cause: "91"}
            exp_annotations:
              summary: "40% of the requests for a session get #91."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_payloads_total{job="amf-router", outcome="returned", code="overloaded"}', values: 0x30 120+120x30}
      - {series: 'amf_router_api_errors_total{job="amf-router", method="SendUplink", code="overloaded"}', values: 0x30 60+60x30}
      - {series: 'amf_router_api_errors_total{job="amf-router", method="SendUplink", code="unknown_ue"}', values: 0+60x60}
    alert_rule_test:
      - {alertname: AmfRouterOverloaded, eval_time: 29m}
      - alertname: AmfRouterOverloaded
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "The router turns away 3 requests a second."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_queued_events{job="amf-router", instance="a"}', values: 600x30 5000x30}
      - {series: 'amf_router_queued_events{job="amf-router", instance="b"}', values: 600x30 5000x30}
    alert_rule_test:
      - {alertname: AmfRouterEventsWaiting, eval_time: 29m}
      - alertname: AmfRouterEventsWaiting
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router}
            exp_annotations:
              summary: "5000 events wait for NGAP nodes."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_node_streams{job="amf-router"}', values: 0x60}
      - {series: 'amf_router_ues{job="amf-router"}', values: 0x30 7x30}
    alert_rule_test:
      - {alertname: AmfRouterNoNode, eval_time: 29m}
      - alertname: AmfRouterNoNode
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "UEs are registered, but no NGAP node is attached to take their downlinks."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_events_total{job="amf-router", event="page"}', values: 0+100x60}
      - {series: 'amf_router_incidents_total{job="amf-router", code="paging_failed"}', values: 0+10x30 350+50x30}
    alert_rule_test:
      - {alertname: AmfRouterPagingFailing, eval_time: 29m}
      - alertname: AmfRouterPagingFailing
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router}
            exp_annotations:
              summary: "50% of the pages do not reach their UE."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_incidents_total{job="amf-router", code="deferred"}', values: 0+1x60}
      - {series: 'amf_router_incidents_total{job="amf-router", code="possible_orphan"}', values: 0x50 1x10}
      - {series: 'amf_router_incidents_total{job="amf-router", code="smf_restarted"}', values: 0x50 1x10}
    alert_rule_test:
      - {alertname: AmfRouterSMFRestarted, eval_time: 29m}
      - alertname: AmfRouterSMFRestarted
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, code: smf_restarted}
            exp_annotations:
              summary: "An SMF has lost its sessions, or may have (smf_restarted)."
              runbook_url: *runbook
      - {alertname: AmfRouterWorkLost, eval_time: 29m}
      - alertname: AmfRouterWorkLost
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, code: possible_orphan}
            exp_annotations:
              summary: "An NF or a node may now disagree with the router (possible_orphan)."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_config_last_reload_successful{job="amf-router", instance="a"}', values: 1x60}
      - {series: 'amf_router_config_last_reload_successful{job="amf-router", instance="b"}', values: 1x30 0x30}
    alert_rule_test:
      - {alertname: AmfRouterBadConfiguration, eval_time: 29m}
      - alertname: AmfRouterBadConfiguration
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router}
            exp_annotations:
              summary: "The configuration file is bad. The old one is in use, and a replica that restarts will fail."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_node_gnbs{job="amf-router", instance="a"}', values: 0x60}
      - {series: 'amf_router_node_gnbs{job="amf-router", instance="b"}', values: 1x10 0 1x18 0x30}
    alert_rule_test:
      - {alertname: AmfRouterNoGNB, eval_time: 29m}
      - alertname: AmfRouterNoGNB
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router}
            exp_annotations:
              summary: "No gNB is connected to any NGAP node."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_node_refusals_total{job="amf-router", procedure="ng_setup", code="tac_not_served"}', values: 0x30 1+1x30}
      - {series: 'amf_router_node_refusals_total{job="amf-router", procedure="registration", code="other"}', values: 0+1x60}
    alert_rule_test:
      - {alertname: AmfRouterGNBRefused, eval_time: 29m}
      - alertname: AmfRouterGNBRefused
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, code: tac_not_served}
            exp_annotations:
              summary: "A gNB is refused at NG Setup (tac_not_served)."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_node_procedures_total{job="amf-router", procedure="registration", outcome="success"}', values: 0+100x60}
      - {series: 'amf_router_node_procedures_total{job="amf-router", procedure="registration", outcome="failure"}', values: 0+10x30 400+100x30}
      - {series: 'amf_router_node_procedures_total{job="amf-router", procedure="paging", outcome="failure"}', values: 0+100x60}
    alert_rule_test:
      - {alertname: AmfRouterProceduresFailing, eval_time: 29m}
      - alertname: AmfRouterProceduresFailing
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, procedure: registration}
            exp_annotations:
              summary: "50% of the registration procedures fail."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_node_overloaded{job="amf-router"}', values: 0x10 1 0x18 1x30}
    alert_rule_test:
      - {alertname: AmfRouterNodeOverloaded, eval_time: 29m}
      - alertname: AmfRouterNodeOverloaded
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router}
            exp_annotations:
              summary: "1 of the NGAP nodes ask their gNBs to hold UEs back."
              runbook_url: *runbook

  - interval: 1m
    input_series:
      - {series: 'amf_router_node_incidents_total{job="amf-router", kind="key_unsealable"}', values: 0x50 1x10}
      - {series: 'amf_router_node_incidents_total{job="amf-router", kind="association_lost"}', values: 0+1x60}
    alert_rule_test:
      - {alertname: AmfRouterNodeIncidents, eval_time: 29m}
      - alertname: AmfRouterNodeIncidents
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, kind: key_unsealable}
            exp_annotations:
              summary: "An NGAP node has had an incident (key_unsealable)."
              runbook_url: *runbook

  # One SMF of two rejects everything; the other always rejects half.
  - interval: 1m
    input_series:
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", outcome="accepted"}', values: 0+10x60}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", outcome="rejected", sm_cause="27"}', values: 0+10x60}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="b", outcome="accepted"}', values: 0+10x30 300x30}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="b", outcome="rejected", sm_cause="26"}', values: 0x30 10+10x30}
    alert_rule_test:
      - {alertname: AmfRouterSMFRejecting, eval_time: 29m}
      - alertname: AmfRouterSMFRejecting
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: critical, job: amf-router, smf: b}
            exp_annotations:
              summary: "SMF b rejects 100% of the requests for a session."
              runbook_url: *runbook

  # The router refuses one DNN of five. Congestion control and a few mistyped DNNs do not count.
  - interval: 1m
    input_series:
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="a", outcome="forwarded"}', values: 0+10x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="b", outcome="forwarded"}', values: 0+10x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="c", outcome="forwarded"}', values: 0+10x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="d", outcome="returned", cause="22"}', values: 0+10x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="other", outcome="returned", cause="91"}', values: 0+1x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="e", outcome="forwarded"}', values: 0+10x30 300x30}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="e", outcome="returned", cause="91"}', values: 0x30 10+10x30}
    alert_rule_test:
      - {alertname: AmfRouterDNNRefused, eval_time: 29m}
      - alertname: AmfRouterDNNRefused
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, dnn: e, refused_by: router}
            exp_annotations:
              summary: "100% of the requests for DNN e are refused by the router."
              runbook_url: *runbook

  # A fifth of the requests are for a DNN that nothing names.
  - interval: 1m
    input_series:
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="a", outcome="forwarded"}', values: 0+40x60}
      - {series: 'amf_router_session_requests_total{job="amf-router", dnn="other", outcome="returned", cause="91"}', values: 0x30 10+10x30}
    alert_rule_test:
      - {alertname: AmfRouterDNNRefused, eval_time: 29m}
      - alertname: AmfRouterDNNRefused
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, dnn: other, refused_by: router}
            exp_annotations:
              summary: "100% of the requests for DNN other are refused by the router."
              runbook_url: *runbook

  # The SMF rejects one DNN of five.
  - interval: 1m
    input_series:
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", dnn="a", outcome="accepted"}', values: 0+10x60}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", dnn="b", outcome="accepted"}', values: 0+10x60}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", dnn="c", outcome="accepted"}', values: 0+10x60}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", dnn="d", outcome="accepted"}', values: 0+10x60}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", dnn="e", outcome="accepted"}', values: 0+10x30 300x30}
      - {series: 'amf_router_session_outcomes_total{job="amf-router", smf="a", dnn="e", outcome="rejected", sm_cause="27"}', values: 0x30 10+10x30}
    alert_rule_test:
      - {alertname: AmfRouterDNNRefused, eval_time: 29m}
      - alertname: AmfRouterDNNRefused
        eval_time: 59m
        exp_alerts:
          - exp_labels: {severity: warning, job: amf-router, dnn: e, refused_by: smf}
            exp_annotations:
              summary: "100% of the requests for DNN e are refused by the smf."
              runbook_url: *runbook
      - {alertname: AmfRouterSMFRejecting, eval_time: 59m}
