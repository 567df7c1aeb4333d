package configimport

import (
	"fmt"
	"maps"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/nas"
)

// What is here is the same for every core.

const (
	ngapPort = 38412
	// maxTACs bounds what ranges of TACs expand to.
	maxTACs = 4096
)

type plmn struct {
	nas.PLMN
	at value
}

func (p plmn) yaml() *yaml.Node {
	quoted := func(digits string) *yaml.Node {
		node := str(digits, p.at.line)
		node.Style = yaml.DoubleQuotedStyle
		return node
	}
	return flow(yaml.MappingNode, plain("mcc", p.at.line), quoted(p.MCC), plain("mnc", p.at.line), quoted(p.MNC))
}

// readPLMN reads one that the AMF serves. The first is its own.
func (c *conversion) readPLMN(v value) nas.PLMN {
	id := nas.PLMN{MCC: v.get("mcc").requiredText(), MNC: v.get("mnc").requiredText()}
	if !slices.ContainsFunc(c.plmns, func(known plmn) bool { return known.PLMN == id }) && len(c.plmns) < maxNotes {
		c.plmns = append(c.plmns, plmn{id, v})
	}
	return id
}

// perPLMN is the TACs or the slices of each PLMN.
type perPLMN map[nas.PLMN]map[string]bool

func (p *perPLMN) add(id nas.PLMN, member string) {
	if *p == nil {
		*p = perPLMN{}
	}
	if (*p)[id] == nil {
		(*p)[id] = map[string]bool{}
	}
	(*p)[id][member] = true
}

// addTACs reports whether there was room for the range.
func (c *conversion) addTACs(id nas.PLMN, first, last uint64, at value) bool {
	for tac := first; tac <= last; tac++ {
		node := plain(strconv.FormatUint(tac, 10), at.line)
		c.tacs.add(id, node.Value)
		if c.out.add("ngap.tacs", node); len(c.out.at("ngap.tacs", node).Content) > maxTACs {
			at.errorf("more than %d tracking areas; list those that gNBs have", maxTACs)
			return false
		}
	}
	return true
}

// addSlices reads a list of {sst, sd}. Both cores read an SD as hex.
func (c *conversion) addSlices(id nas.PLMN, list []value) {
	for _, v := range list {
		sd := uint64(nas.NoSD)
		if text := v.get("sd").text(); text != "" {
			var err error
			if sd, err = strconv.ParseUint(strings.TrimPrefix(strings.ToLower(text), "0x"), 16, 24); err != nil {
				v.get("sd").errorf("want up to six hex digits")
			}
		}
		v.get("sst").requiredText()
		slice := nas.NewSNSSAI(uint8(v.get("sst").number(0, math.MaxUint8)), uint32(sd)).String()
		c.slices.add(id, slice)
		c.out.add("ngap.slices", plain(slice, v.line))
	}
}

func (c *conversion) setAreas() {
	for i, p := range c.plmns {
		if i == 0 {
			c.out.set("plmn", p.yaml())
			continue
		}
		c.out.add("ngap.further_plmns", p.yaml())
		if own := c.plmns[0].PLMN; !maps.Equal(c.tacs[own], c.tacs[p.PLMN]) || !maps.Equal(c.slices[own], c.slices[p.PLMN]) {
			p.at.notef("PLMN %s had tracking areas or slices of its own; every PLMN gets all of them", p.PLMN)
		}
	}
}

// addN2 adds one endpoint, which is multihomed if it has several hosts.
func (c *conversion) addN2(hosts []string, port uint64, at value) {
	for i, host := range hosts {
		if strings.Contains(host, ":") {
			hosts[i] = "[" + host + "]"
		}
	}
	c.out.add("ngap.listen", str(fmt.Sprintf("sctp://%s:%d", strings.Join(hosts, ","), port), at.line))
}

func hostPort(host string, port uint64) string {
	return net.JoinHostPort(host, strconv.FormatUint(port, 10))
}

// setSBI takes an empty advertised address to be the one that is listened on.
func (c *conversion) setSBI(scheme, host string, port uint64, advertised string, at value) {
	listen := hostPort(host, port)
	c.out.set("sbi.listen", str(listen, at.line))
	if advertised == "" && net.ParseIP(host).IsUnspecified() {
		advertised = hostPort("127.0.0.1", port)
		at.notef("names no address that other NFs can call; sbi.advertise has the loopback address, so correct it if they are on other hosts")
	}
	if advertised != "" && advertised != listen {
		c.out.set("sbi.advertise", str(scheme+"://"+advertised, at.line))
	}
}

// setFile copies the name of a certificate or a key.
func (c *conversion) setFile(key string, v value) {
	if c.out.copy(key, v); v.given() && !strings.HasPrefix(v.text(), "/") {
		v.notef("a relative path starts from the folder of the new file, so check %s", key)
	}
}

func (c *conversion) setAlgorithms(integrity, ciphering []value) {
	for _, v := range integrity {
		if v.text() == "NIA0" {
			v.notef("NIA0 protects nothing; ngap.unauthenticated_emergency admits emergency calls without it")
		} else {
			c.out.add("ngap.integrity", str(v.text(), v.line))
		}
	}
	for _, v := range ciphering {
		c.out.add("ngap.ciphering", str(v.text(), v.line))
	}
}

func (c *conversion) setNetworkName(v value) {
	c.out.copy("ngap.network_name", v.get("full"))
	c.out.copy("ngap.short_network_name", v.get("short"))
}

// setT3512 reads seconds.
func (c *conversion) setT3512(v value) {
	if seconds := v.number(0, math.MaxInt32); seconds > 0 {
		text := (time.Duration(seconds) * time.Second).String()
		c.out.set("ngap.timers.t3512", plain(strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(text), v.line))
	} else if v.given() {
		v.notef("periodic registration cannot be switched off; ngap.timers.t3512 has its default")
	}
}

var logLevels = map[string]string{"trace": "debug", "debug": "debug", "warn": "warn", "error": "error", "fatal": "error", "panic": "error"}

func (c *conversion) setLogLevel(v value) {
	if v.carriedIf("info"); v.is(yaml.ScalarNode) && logLevels[v.node.Value] != "" {
		c.out.set("log.level", plain(logLevels[v.text()], v.line))
	}
}
