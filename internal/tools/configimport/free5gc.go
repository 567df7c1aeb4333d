package configimport

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

var free5GC = core{"free5GC", readFree5GC, map[string]string{
	"configuration.servedGuamiList":        "there is one AMF ID, the first",
	"configuration.serviceNameList":        "only namf-comm is registered; sbi.fallback_url passes other requests to another AMF",
	"configuration.sbi.tls":                "it has no effect with the scheme http",
	"configuration.supportDnnList":         "the first is policy.default_dnn; any subscribed DNN that an SMF serves can be used",
	"configuration.nrfCertPem":             "callers' access tokens are not checked; if the NRF has oauth on, name this file in sbi.verify_tokens.key_file",
	"configuration.supportLadnList":        "UEs are not told of LADNs; policy.ladns has the router's side of them",
	"configuration.ngapIE":                 "which optional IEs gNBs get is not a setting",
	"configuration.nasIE":                  "of the network's features, only ngap.ims_voice and ngap.emergency_services are settings",
	"configuration.t3502Value":             "UEs are not told T3502, so they use 12 minutes",
	"configuration.non3gppDeregTimerValue": "the node serves only 3GPP access",
	"configuration.t3565":                  "the node serves only 3GPP access, so it sends no NOTIFICATION",
	"configuration.t3513":                  "a UE is always paged four times",
	"configuration.t3522":                  oneRetransmissionTimer,
	"configuration.t3550":                  oneRetransmissionTimer,
	"configuration.t3555":                  oneRetransmissionTimer,
	"configuration.t3560":                  oneRetransmissionTimer,
	"configuration.t3570":                  oneRetransmissionTimer,
	"configuration.sctp":                   "SCTP's parameters are not settings",
}}

const oneRetransmissionTimer = "every message is repeated four times, after ngap.timers.retransmission, which is taken from t3560"

func readFree5GC(c *conversion, root value) {
	root.get("info").get("version").text() // they describe the file
	root.get("info").get("description").text()
	amf := root.get("configuration")
	for i, guami := range amf.requiredList("servedGuamiList") {
		if c.readPLMN(guami.get("plmnId")); i == 0 {
			c.out.set("amf.id", str(guami.get("amfId").requiredText(), guami.get("amfId").line))
		}
	}
	c.out.copy("amf.instance_id", amf.get("nfInstanceId"))
	var hosts []string
	for _, address := range amf.requiredList("ngapIpList") {
		hosts = append(hosts, address.text())
	}
	c.addN2(hosts, amf.get("ngapPort").number(ngapPort, math.MaxUint16), amf.get("ngapIpList"))
	for _, tai := range amf.requiredList("supportTaiList") {
		tac := free5GCTAC(tai.get("tac"))
		c.addTACs(c.readPLMN(tai.get("plmnId")), tac, tac, tai.get("tac"))
	}
	for _, support := range amf.requiredList("plmnSupportList") {
		c.addSlices(c.readPLMN(support.get("plmnId")), support.requiredList("snssaiList"))
	}
	c.out.copy("ngap.amf_name", amf.get("amfName"))
	c.setAlgorithms(amf.get("security").list("integrityOrder"), amf.get("security").list("cipheringOrder"))
	c.setNetworkName(amf.get("networkName"))
	readFree5GCFeatures(c, amf.get("nasIE").get("networkFeatureSupport5GS"))
	readFree5GCTimers(c, amf)
	readFree5GCSBI(c, amf)
	// It is what free5GC's AMF uses for a UE that names none and has no default.
	c.out.copy("policy.default_dnn", amf.first(amf.list("supportDnnList")))
	if metrics := amf.get("metrics"); metrics.get("enable").isTrue() {
		const metricsPort = 9091
		address := hostPort(cmp.Or(metrics.get("bindingIPv4").text(), "0.0.0.0"), metrics.get("port").number(metricsPort, math.MaxUint16))
		c.out.set("metrics.listen", str(address, metrics.line))
		metrics.get("scheme").carriedIf("http")
	}
	c.setLogLevel(root.get("logger").get("level"))
	root.get("logger").get("enable").carriedIf("true")
	root.get("logger").get("reportCaller").carriedIf("false")
}

// free5GCTAC reads six hex digits. Early releases had a decimal number, which is shorter.
func free5GCTAC(v value) uint64 {
	const digits = 6
	text, base := v.requiredText(), 10
	if bare, prefixed := strings.CutPrefix(text, "0x"); prefixed || len(text) == digits {
		text, base = bare, 16
	}
	tac, err := strconv.ParseUint(text, base, 24)
	switch {
	case err != nil && v.given():
		v.errorf("%s is not six hex digits", strict.Quote(v.text()))
	case base == 10 && tac > 9:
		v.notef("is not six hex digits, so it is read as decimal %d", tac)
	}
	return tac
}

func readFree5GCFeatures(c *conversion, features value) {
	if !features.given() {
		return
	}
	enabled := features.get("enable").isTrue()
	isSet := func(key string) bool { return features.get(key).number(0, math.MaxUint8) != 0 && enabled }
	c.out.set("ngap.ims_voice", plain(fmt.Sprint(isSet("imsVoPS")), features.line))
	if isSet("emc") {
		c.out.set("ngap.emergency_services", plain("true", features.line))
	}
	features.get("length").text() // it follows from the rest
	for _, key := range []string{"emf", "iwkN26", "mpsi", "emcN3", "mcsi"} {
		features.get(key).carriedIf("0")
	}
}

func readFree5GCTimers(c *conversion, amf value) {
	c.setT3512(amf.get("t3512Value"))
	amf.get("t3502Value").carriedIf("720")
	c.out.copy("ngap.timers.t3513", amf.get("t3513").get("expireTime"))
	amf.get("t3513").get("enable").carriedIf("true")
	amf.get("t3513").get("maxRetryTimes").carriedIf("3")
	retransmission := amf.get("t3560").get("expireTime")
	c.out.copy("ngap.timers.retransmission", retransmission)
	for _, name := range []string{"t3522", "t3550", "t3555", "t3560", "t3570"} {
		timer := amf.get(name)
		timer.get("enable").carriedIf("true")
		timer.get("expireTime").carriedIf(cmp.Or(retransmission.text(), "6s"))
		timer.get("maxRetryTimes").carriedIf("4")
	}
}

func readFree5GCSBI(c *conversion, amf value) {
	const sbiPort = 8000
	sbi := amf.get("sbi")
	scheme, port, advertised := cmp.Or(sbi.get("scheme").text(), "http"), sbi.get("port").number(sbiPort, math.MaxUint16), ""
	if host := sbi.get("registerIPv4").text(); host != "" {
		advertised = hostPort(host, port)
	}
	c.setSBI(scheme, cmp.Or(sbi.get("bindingIPv4").text(), "0.0.0.0"), port, advertised, sbi)
	if scheme == "https" {
		sbi.get("tls").get("pem").requiredText()
		c.setFile("sbi.tls.cert", sbi.get("tls").get("pem"))
		c.setFile("sbi.tls.key", sbi.get("tls").get("key"))
	}
	for _, service := range amf.list("serviceNameList") {
		service.carriedIf("namf-comm")
		service.carriedIf("namf-callback")
	}
	nrf := amf.get("nrfUri")
	if c.out.copy("nrf.url", nrf); strings.HasPrefix(nrf.requiredText(), "https:") {
		nrf.notef("NFs' certificates are verified, so name their authority in sbi.tls.ca")
	}
}
