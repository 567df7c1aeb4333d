package config

import (
	"fmt"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// NGAP is what the node tells gNBs and UEs. Where a timer or a list of
// algorithms is left out, the node has the default.
type NGAP struct {
	Listen       []string     `yaml:"listen" format:"N2 address" required:"true" doc:"sctp://HOST:PORT; sctp://HOST,HOST:PORT for one multihomed endpoint; unix:///PATH for a local packet socket."`
	TACs         []nas.TAC    `yaml:"tacs" required:"true" doc:"The tracking areas that are served."`
	Slices       []nas.SNSSAI `yaml:"slices" required:"true" doc:"The slices that are served."`
	FurtherPLMNs []nas.PLMN   `yaml:"further_plmns" doc:"Served beside plmn, with the same tracking areas and slices."`

	AMFName          string `yaml:"amf_name" format:"AMF name" default:"amf-router" doc:"The name that gNBs are told."`
	RelativeCapacity uint8  `yaml:"relative_capacity" default:"255" min:"1" doc:"The weight by which a gNB chooses among AMFs."`

	Integrity []security.Integrity `yaml:"integrity" doc:"In order of preference. Left out: NIA2, NIA1, NIA3."`
	Ciphering []security.Ciphering `yaml:"ciphering" doc:"In order of preference. Left out: NEA2, NEA1, NEA3, NEA0."`

	NetworkName      string   `yaml:"network_name" format:"network name" doc:"The name that phones show."`
	ShortNetworkName string   `yaml:"short_network_name" format:"network name" doc:"Its short form."`
	TimeZone         TimeZone `yaml:"time_zone" doc:"The zone of the time that UEs are told, such as Europe/Helsinki. Left out: UTC."`

	IMSVoice                 bool `yaml:"ims_voice" default:"true" doc:"Indicates IMS voice over PS, without which a voice-centric phone leaves."`
	EmergencyServices        bool `yaml:"emergency_services" default:"false" doc:"Tells every UE that it can make emergency calls here. An emergency registration is accepted regardless."`
	UnauthenticatedEmergency bool `yaml:"unauthenticated_emergency" default:"false" doc:"Admits a UE for emergency services that cannot be authenticated."`

	StorageKey     Secret `yaml:"storage_key" doc:"16 or more characters, the same at all nodes. Seals the UEs' keys in Redis."`
	StorageKeyFile string `yaml:"storage_key_file" format:"path" doc:"A file that holds the storage key."`

	Timers NGAPTimers `yaml:"timers" doc:"The timers of 5GMM."`
	Limits NGAPLimits `yaml:"limits" doc:"Bounds on what one node takes on."`
}

// NGAPTimers are those of TS 24.501 5.3.7 and table 10.2.2.
type NGAPTimers struct {
	T3512                  time.Duration `yaml:"t3512" default:"54m" min:"2s" doc:"The time between periodic registrations, rounded up to what GPRS timer 3 can say."`
	MobileReachable        time.Duration `yaml:"mobile_reachable" min:"1ms" doc:"How long an idle UE is paged after its last contact. Left out: t3512 + 4m."`
	ImplicitDeregistration time.Duration `yaml:"implicit_deregistration" min:"1ms" doc:"How long it then stays registered. Left out: t3512 + 4m."`
	T3513                  time.Duration `yaml:"t3513" default:"4s" min:"1ms" doc:"The time between a UE's four pagings."`
	Retransmission         time.Duration `yaml:"retransmission" default:"6s" min:"1ms" doc:"T3522, T3550, T3555, T3560 and T3570."`
}

// NGAPLimits bounds what one node takes on.
type NGAPLimits struct {
	GNBs                   int `yaml:"gnbs" default:"1024" min:"1" doc:"N2 associations."`
	UnauthenticatedUEs     int `yaml:"unauthenticated_ues" default:"20000" min:"1" doc:"Connections of UEs that have no security context yet."`
	DeactivationsPerSecond int `yaml:"deactivations_per_second" default:"1000" min:"1" doc:"UEs of a lost gNB or node whose user planes are deactivated each second."`
}

// DefaultNGAP returns a section in which only the required keys are missing.
func DefaultNGAP() *NGAP {
	ngap := new(NGAP)
	(&strict.Decoder{Formats: Formats}).Decode(nil, ngap)
	return ngap
}

// MinStorageKey is the least length of a storage key, in octets.
const MinStorageKey = 16

// The most that an NG SETUP RESPONSE can list (TS 38.413 9.4.7).
const maxPLMNs, maxSlices = 12, 1024

func (n *NGAP) check(d *strict.Decoder, c *Config) {
	checkList(d, "ngap.listen", n.Listen, func(address string) string { return address })
	checkList(d, "ngap.tacs", n.TACs, func(tac nas.TAC) string { return fmt.Sprint("TAC ", uint32(tac)) })
	checkList(d, "ngap.slices", n.Slices, func(s nas.SNSSAI) string { return "slice " + s.String() })
	checkList(d, "ngap.integrity", n.Integrity, security.Integrity.String)
	checkList(d, "ngap.ciphering", n.Ciphering, security.Ciphering.String)
	RefuseRepeats(d, "ngap.further_plmns", n.FurtherPLMNs, func(plmn nas.PLMN) string { return "PLMN " + plmn.String() })
	if i := slices.Index(n.FurtherPLMNs, c.AMF.PLMN); i >= 0 {
		d.Errorf(strict.Index("ngap.further_plmns", i), "duplicate: PLMN %s is already in plmn", c.AMF.PLMN)
	}
	if len(n.FurtherPLMNs) >= maxPLMNs {
		d.Errorf("ngap.further_plmns", "NGAP can name %d PLMNs, plmn included", maxPLMNs)
	}
	if len(n.Slices) > maxSlices {
		d.Errorf("ngap.slices", "NGAP can name %d slices", maxSlices)
	}
	n.dropNIA0(d)
	if key := n.StorageKey.value; key != nil && len(*key) < MinStorageKey {
		d.Errorf("ngap.storage_key", "want %d or more characters", MinStorageKey)
	}
	if t := n.Timers; t.MobileReachable != 0 && t.MobileReachable <= t.T3512 {
		d.Warnf("ngap.timers.mobile_reachable", "not above t3512 (%v), so UEs that register in time count as unreachable", t.T3512)
	}
	if len(c.NFs[nf.AUSF]) == 0 && !c.Discovers() {
		d.Warnf("ngap", "no UE can be authenticated without an AUSF; set ausfs or nrf.url")
	}
}

// dropNIA0 lets a list from another AMF's file, where NIA0 is usual, be used as it is.
func (n *NGAP) dropNIA0(d *strict.Decoder) {
	const why = "NIA0 protects nothing, and serves only an unauthenticated emergency"
	switch i := slices.Index(n.Integrity, security.NIA0); {
	case i < 0:
	case len(n.Integrity) == 1:
		d.Errorf("ngap.integrity", why+"; name NIA1, NIA2 or NIA3")
	default:
		d.Warnf(strict.Index("ngap.integrity", i), "ignored: "+why)
		n.Integrity = slices.Delete(n.Integrity, i, i+1)
	}
}

// checkList refuses a list that is given but empty, or that repeats a member.
func checkList[T any](d *strict.Decoder, path string, list []T, name func(T) string) {
	if list != nil && len(list) == 0 {
		d.Errorf(path, "the list is empty")
	}
	RefuseRepeats(d, path, list, name)
}

// Node is what differs among the nodes that share a file. The flags of
// 'amf-router node' replace these keys.
type Node struct {
	Name      string `yaml:"name" format:"name" doc:"The node's name at the router, its own and the same after a restart. Left out: from the host's name."`
	Callback  string `yaml:"callback_listen" format:"address" doc:"Where a node that runs alone takes the UDM's notices. Left out: a free port on the host of sbi.listen."`
	Advertise string `yaml:"callback_advertise" format:"URL" doc:"Where NFs reach that listener, or any node's. It follows callback_listen, and is required if that is a wildcard."`
	Metrics   string `yaml:"metrics_listen" format:"address" default:"127.0.0.1:0" doc:"Where a node that runs alone serves /metrics, /healthz and /readyz. Port 0 picks a free port."`
}

func (n *Node) check(d *strict.Decoder) {
	CheckListeners(d, Listener{"node.callback_listen", n.Callback}, Listener{"node.metrics_listen", n.Metrics})
}
