package config

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

type amfSection struct {
	InstanceID string `yaml:"instance_id" format:"UUID" doc:"The NF instance ID. Left out: derived from plmn and id, so that replicas agree."`
	ID         string `yaml:"id" format:"AMF ID" default:"cafe00" doc:"Six hex digits, or {region: 2, set: 1, pointer: 0}."`
}

func (a amfSection) identity(plmn nas.PLMN) nf.AMF {
	derived := uuid.NewSHA1(uuid.NameSpaceURL, fmt.Appendf(nil, "amf-router:%s:%s", plmn, a.ID))
	// TS 29.571 asks for version 4, and NRFs check it.
	derived[6] = derived[6]&0x0f | 0x40
	return nf.AMF{InstanceID: cmp.Or(a.InstanceID, derived.String()), ID: a.ID, PLMN: plmn}
}

type nfLists struct {
	SMFs   []smfEntry      `yaml:"smfs" doc:"The SMFs."`
	SMSFs  []nfEntry       `yaml:"smsfs" doc:"The SMSFs."`
	UDMs   []nfEntry       `yaml:"udms" doc:"The UDMs."`
	AUSFs  []nfEntry       `yaml:"ausfs" doc:"The AUSFs, for the NGAP node."`
	PCFs   []notifiedEntry `yaml:"pcfs" doc:"The PCFs."`
	LMFs   []lmfEntry      `yaml:"lmfs" doc:"The LMFs."`
	UASNFs []uasEntry      `yaml:"uas_nfs" doc:"The UAS-NFs."`
}

// entry is a member of one of the lists of NFs.
type entry interface {
	instance(d *strict.Decoder, path string) *nf.Instance
}

type nfEntry struct {
	ID         string `yaml:"id" format:"name" required:"true" doc:"The name in results, logs and metrics."`
	URL        string `yaml:"url" format:"URL" required:"true" doc:"The NF's apiRoot."`
	InstanceID string `yaml:"instance_id" format:"UUID" doc:"The NF instance ID. Left out: id, if that is a UUID."`
	Priority   uint16 `yaml:"priority" default:"0" max:"65535" doc:"The lowest is preferred."`
	Capacity   uint16 `yaml:"capacity" max:"65535" doc:"The weight among equal priorities. Left out or 0: 100."`
}

func (e nfEntry) instance(*strict.Decoder, string) *nf.Instance {
	asUUID, _ := parseUUID(e.ID)
	return &nf.Instance{ID: e.ID, InstanceID: cmp.Or(e.InstanceID, asUUID), URL: e.URL, Priority: e.Priority, Capacity: e.Capacity}
}

type smfEntry struct {
	nfEntry `yaml:",inline"`
	FQDN    string     `yaml:"fqdn" format:"name" doc:"The PGW FQDN by which a UDM may name the SMF."`
	TACs    []nas.TAC  `yaml:"tacs" doc:"The area that it serves. Left out: everywhere."`
	Slices  []smfSlice `yaml:"slices" doc:"What it serves. Left out: every slice and DNN."`
}

type smfSlice struct {
	SNSSAI nas.SNSSAI `yaml:"snssai" required:"true" doc:"The slice."`
	DNNs   []nas.DNN  `yaml:"dnns" format:"DNN or wildcard" doc:"Its DNNs. Left out: all."`
}

func (e smfEntry) instance(d *strict.Decoder, path string) *nf.Instance {
	WarnIfEmpty(d, path+".tacs", e.TACs, "every TAC")
	WarnIfEmpty(d, path+".slices", e.Slices, "every slice and DNN")
	var coverage nf.Coverage
	for _, tac := range e.TACs {
		coverage.Area.TACs = append(coverage.Area.TACs, nf.Range{First: uint32(tac), Last: uint32(tac)})
	}
	for i, slice := range e.Slices {
		WarnIfEmpty(d, strict.Index(path+".slices", i)+".dnns", slice.DNNs, "every DNN")
		coverage.Slices = append(coverage.Slices, nf.SliceCoverage{SNSSAI: slice.SNSSAI, DNNs: slice.DNNs})
	}
	smf := e.nfEntry.instance(d, path)
	smf.FQDN = e.FQDN
	if len(e.TACs)+len(e.Slices) > 0 {
		smf.Coverage = []nf.Coverage{coverage}
	}
	return smf
}

type notifiedEntry struct {
	nfEntry     `yaml:",inline"`
	N1NotifyURL string `yaml:"n1_notify_url" format:"callback URL" doc:"Where N1 messages go if the NF has not subscribed. Left out: url + /n1-message-notify."`
}

func (e notifiedEntry) instance(d *strict.Decoder, path string) *nf.Instance {
	instance := e.nfEntry.instance(d, path)
	instance.N1NotifyURIs = map[nf.N1Class]string{"": cmp.Or(e.N1NotifyURL, e.URL+"/n1-message-notify")}
	return instance
}

type lmfEntry struct {
	notifiedEntry `yaml:",inline"`
	RoutingIDs    []string `yaml:"routing_ids" format:"hex" doc:"The values of Additional information that lead to this LMF."`
}

func (e lmfEntry) instance(d *strict.Decoder, path string) *nf.Instance {
	lmf := e.notifiedEntry.instance(d, path)
	lmf.RoutingIDs = e.RoutingIDs
	return lmf
}

type uasEntry struct {
	nfEntry       `yaml:",inline"`
	UAVIDPrefixes []string `yaml:"uav_id_prefixes" doc:"The longest match chooses the UAS-NF. Left out: any ID."`
}

func (e uasEntry) instance(d *strict.Decoder, path string) *nf.Instance {
	uas := e.nfEntry.instance(d, path)
	uas.UAVIDPrefixes = e.UAVIDPrefixes
	return uas
}

func (l *nfLists) directory(d *strict.Decoder) nf.Static {
	nfs := nf.Static{}
	addInstances(d, nfs, nf.SMF, "smfs", l.SMFs)
	addInstances(d, nfs, nf.SMSF, "smsfs", l.SMSFs)
	addInstances(d, nfs, nf.UDM, "udms", l.UDMs)
	addInstances(d, nfs, nf.AUSF, "ausfs", l.AUSFs)
	addInstances(d, nfs, nf.PCF, "pcfs", l.PCFs)
	addInstances(d, nfs, nf.LMF, "lmfs", l.LMFs)
	addInstances(d, nfs, nf.UASNF, "uas_nfs", l.UASNFs)
	return nfs
}

// addInstances adds the NFs of one type, among which no name may be ambiguous.
func addInstances[E entry](d *strict.Decoder, nfs nf.Static, t nf.Type, key string, entries []E) {
	owners := map[string]string{}
	for i, e := range entries {
		path := strict.Index(key, i)
		instance := e.instance(d, path)
		instance.Type = t
		for _, name := range [][2]string{{"id", instance.ID}, {"instance_id", instance.InstanceID}, {"fqdn", strings.ToLower(instance.FQDN)}} {
			if owner := owners[name[1]]; name[1] != "" && owner != "" && owner != path {
				d.Errorf(path+"."+name[0], "duplicate ID: %s already names %s", strict.Quote(name[1]), owner)
				break
			}
			owners[name[1]] = path
		}
		nfs[t] = append(nfs[t], instance)
	}
}

// Undefined says why name is not that of a known NF, or returns "". What is
// not listed may still be discovered.
func (c *Config) Undefined(t nf.Type, name string) (complaint string) {
	if name == "" || c.Discovers() || nf.Find(c.NFs[t], name) != nil {
		return ""
	}
	var ids []string
	for _, instance := range c.NFs[t] {
		ids = append(ids, instance.ID)
	}
	complaint = fmt.Sprintf("the configuration defines no %s %s", t, strict.Quote(name))
	if nearest, _ := strict.Nearest(name, ids); nearest != "" {
		complaint += "; the nearest is " + strict.Quote(nearest)
	}
	return complaint
}
