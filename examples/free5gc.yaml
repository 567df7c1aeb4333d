# yaml-language-server: $schema=../schemas/config.schema.json
#
# The router in free5GC's sample network; see docs/free5gc.md. The SMF, UDM and
# PCF are discovered, and tokens are used when the NRF asks for them.

plmn: {mcc: "208", mnc: "93"}
sbi:
  listen: 127.0.0.18:8000        # the AMF's place: stop free5GC's own
  replace_in_place: true         # its SMF reads neither selectedDnn nor altSnssai
nrf: {url: "http://127.0.0.10:8000"}
policy: {default_dnn: internet}  # for a UE that names none: free5GC's subscribers may mark no default
