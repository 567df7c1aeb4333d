# The router beside Open5GS, which runs in the namespace "open5gs" without its own
# AMF. The SMF, UDM and PCF are discovered. Put in the names of your Services.

config:
  plmn: {mcc: "999", mnc: "70"}
  nrf: {url: "http://open5gs-nrf-sbi.open5gs.svc:7777"}
  sbi:
    scp: {url: "http://open5gs-scp-sbi.open5gs.svc:7777"}  # leave it out to call NFs directly

networkPolicy:
  sbiFrom:
    - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: open5gs}}
