# yaml-language-server: $schema=../schemas/config.schema.json
#
# The router in Open5GS's sample network; see docs/open5gs.md. The SMF, UDM and
# PCF are discovered.

plmn: {mcc: "999", mnc: "70"}
sbi:
  listen: 127.0.0.5:7777                # the AMF's place: stop Open5GS's own
  scp: {url: "http://127.0.0.200:7777"} # leave it out to call NFs directly
  replace_in_place: true                # its SMF reads neither selectedDnn nor altSnssai
nrf: {url: "http://127.0.0.10:7777"}
