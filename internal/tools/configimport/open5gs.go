package configimport

import (
	"cmp"
	"fmt"
	"math"
	"net"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// open5GS reads the layout of 2.7, and that of the releases before it: servers
// directly under their section with addr, and nrf, scp and time at the top.
var open5GS = core{"Open5GS", readOpen5GS, map[string]string{
	"logger.file":              "the log goes to standard error",
	"global.max":               "no memory is set aside in advance; limits.max_ues bounds the UEs",
	"amf.guami":                "there is one AMF ID, the first",
	"amf.sbi.server":           "sbi.listen is one address, the first, with the TLS of amf.default",
	"amf.sbi.client":           "one NRF and one SCP are used, the first of each; other NFs can be listed under smfs, udms, ausfs and pcfs",
	"amf.sbi.client.delegated": "with sbi.scp.url every call goes through the SCP; sbi.scp.delegated_discovery lets it choose the NF",
	"amf.metrics.server":       "metrics.listen is one address, the first",
	"amf.access_control":       "there is no list of admitted home networks: every UE that the AUSF authenticates may register",
	"amf.time.t3502":           "UEs are not told T3502, so they use 12 minutes",
}}

func readOpen5GS(c *conversion, root value) {
	amf := root.get("amf")
	for i, guami := range amf.requiredList("guami") {
		if c.readPLMN(guami.get("plmn_id")); i == 0 {
			c.out.set("amf.id", open5GSAMFID(guami.get("amf_id")))
		}
	}
	for _, server := range open5GSServers(amf.get("ngap")) {
		c.addN2(open5GSHosts(server, math.MaxInt), server.get("port").number(ngapPort, math.MaxUint16), server)
	}
	if len(open5GSServers(amf.get("ngap"))) == 0 {
		amf.get("ngap").errorf("the key is required, with a server")
	}
	for _, tai := range amf.requiredList("tai") {
		readOpen5GSTACs(c, c.readPLMN(tai.get("plmn_id")), tai.requiredList("tac"))
	}
	for _, support := range amf.requiredList("plmn_support") {
		c.addSlices(c.readPLMN(support.get("plmn_id")), support.requiredList("s_nssai"))
	}
	c.out.copy("ngap.amf_name", amf.get("amf_name"))
	if capacity := amf.get("relative_capacity"); capacity.given() {
		c.out.set("ngap.relative_capacity", plain(fmt.Sprint(capacity.number(0, math.MaxUint8)), capacity.line))
	}
	c.setAlgorithms(amf.get("security").list("integrity_order"), amf.get("security").list("ciphering_order"))
	c.setNetworkName(amf.get("network_name"))
	for _, times := range []value{root.get("time"), amf.get("time")} {
		c.setT3512(times.get("t3512").get("value"))
		times.get("t3502").get("value").carriedIf("720")
	}
	readOpen5GSServer(c, amf)
	readOpen5GSClients(c, root)
	if server := amf.first(open5GSServers(amf.get("metrics"))); server.given() {
		const metricsPort = 9090
		c.out.set("metrics.listen", str(hostPort(open5GSHosts(server, 1)[0], server.get("port").number(metricsPort, math.MaxUint16)), server.line))
	}
	c.setLogLevel(root.get("logger").get("level"))
}

func open5GSAMFID(id value) *yaml.Node {
	var content []*yaml.Node
	id.get("region").requiredText()
	id.get("set").requiredText()
	for _, key := range []string{"region", "set", "pointer"} {
		part := id.get(key)
		content = append(content, plain(key, part.line), plain(fmt.Sprint(part.number(0, math.MaxUint16)), part.line))
	}
	return flow(yaml.MappingNode, content...)
}

// readOpen5GSTACs reads numbers and ranges such as 6-10, which are always decimal.
func readOpen5GSTACs(c *conversion, id nas.PLMN, list []value) {
	for _, v := range list {
		low, high, isRange := strings.Cut(v.text(), "-")
		if !isRange {
			high = low
		}
		first, firstErr := strconv.ParseUint(strings.TrimSpace(low), 10, 24)
		last, lastErr := strconv.ParseUint(strings.TrimSpace(high), 10, 24)
		if firstErr != nil || lastErr != nil || last < first {
			v.errorf("%s is neither a decimal TAC nor a range such as 6-10", strict.Quote(v.text()))
		} else if !c.addTACs(id, first, last, v) {
			return
		}
	}
}

func open5GSServers(section value) []value {
	if section.has("server") || section.has("client") {
		return section.list("server")
	}
	return section.items()
}

// open5GSHosts returns at least one, and at most so many.
func open5GSHosts(server value, most int) (hosts []string) {
	addresses := server.list("address", "addr", "name")
	for _, address := range addresses[:min(len(addresses), most)] {
		hosts = append(hosts, address.text())
	}
	if len(hosts) > 0 {
		return hosts
	}
	if dev := server.get("dev"); dev.given() {
		dev.notef("an interface cannot be named, so all are listened on, not only %s", strict.Quote(dev.text()))
	}
	return []string{"0.0.0.0"}
}

func readOpen5GSServer(c *conversion, amf value) {
	tls, scheme, port := amf.get("default").get("tls").get("server"), "http", uint64(80)
	if tls.get("scheme").text() == "https" {
		scheme, port = "https", 443
		c.setFile("sbi.tls.cert", tls.get("cert"))
		c.setFile("sbi.tls.key", tls.get("private_key"))
		if tls.get("verify_client").isTrue() {
			c.setFile("sbi.tls.client_ca", tls.get("verify_client_cacert"))
		}
	}
	c.setFile("sbi.tls.ca", amf.get("default").get("tls").get("client").get("cacert"))

	server := amf.first(open5GSServers(amf.get("sbi")))
	if !server.given() {
		amf.get("sbi").errorf("the key is required, with a server")
		return
	}
	port = server.get("port").number(port, math.MaxUint16)
	advertised := server.first(server.list("advertise")).text()
	if _, _, err := net.SplitHostPort(advertised); err != nil && advertised != "" {
		advertised = hostPort(strings.Trim(advertised, "[]"), port)
	}
	c.setSBI(scheme, open5GSHosts(server, 1)[0], port, advertised, server)
}

func readOpen5GSClients(c *conversion, root value) {
	clients, found := root.get("amf").get("sbi").get("client"), false
	for _, peer := range []struct{ name, key string }{{"nrf", "nrf.url"}, {"scp", "sbi.scp.url"}} {
		uri, old := clients.first(clients.list(peer.name)).get("uri"), root.first(root.get(peer.name).list("sbi"))
		if c.out.copy(peer.key, uri); !uri.given() && old.given() {
			c.out.set(peer.key, str("http://"+hostPort(open5GSHosts(old, 1)[0], old.get("port").number(80, math.MaxUint16)), old.line))
		}
		found = cmp.Or(found, uri.given(), old.given())
	}
	if !found {
		clients.notef("names neither an NRF nor an SCP; set nrf.url, or list the NFs under smfs, udms and ausfs")
	}
}
