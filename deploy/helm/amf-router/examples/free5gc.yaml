# The router beside free5GC, which runs in the namespace "free5gc" without its own
# AMF. The SMF, UDM and PCF are discovered, and tokens are used when the NRF asks
# for them. Put in the name of your NRF's Service.

config:
  plmn: {mcc: "208", mnc: "93"}
  nrf: {url: "http://nrf-nnrf.free5gc.svc:8000"}

networkPolicy:
  sbiFrom:
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: free5gc}}
