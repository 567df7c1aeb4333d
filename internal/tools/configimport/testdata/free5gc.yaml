info: {version: 1.0.9}
configuration:
  amfName: west
  ngapIpList: [10.0.0.18, 10.1.0.18]
  sbi:
    scheme: https
    registerIPv4: amf.lab
    bindingIPv4: 0.0.0.0
    port: 8443
    tls: {pem: /etc/amf.pem, key: keys/amf.key}
  serviceNameList: [namf-comm, namf-loc]
  servedGuamiList:
    - {plmnId: {mcc: 208, mnc: 093}, amfId: 020040}
  supportTaiList:
    - {plmnId: {mcc: 208, mnc: 093}, tac: 000010}
    - {plmnId: {mcc: 208, mnc: 093}, tac: 0001e3}
  plmnSupportList:
    - plmnId: {mcc: 208, mnc: 093}
      snssaiList: [{sst: 1, sd: 010203}, {sst: 3}]
  supportDnnList: [internet, ims]
  nrfUri: https://nrf.lab:8000
  security: {integrityOrder: [NIA2], cipheringOrder: [NEA2, NEA0]}
  nasIE:
    networkFeatureSupport5GS: {enable: true, imsVoPS: 0, emc: 1, emf: 0, iwkN26: 1}
  t3512Value: 3600
  t3513: {enable: true, expireTime: 5s, maxRetryTimes: 4}
  t3550: {enable: true, expireTime: 9s, maxRetryTimes: 4}
  t3560: {enable: true, expireTime: 3s, maxRetryTimes: 4}
logger: {enable: true, level: warn}
