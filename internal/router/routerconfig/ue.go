package routerconfig

import (
	"fmt"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/config"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// LoadUE reads a UE file. A service gap in it runs from now.
func LoadUE(path string, now time.Time) (ue *uectx.UE, warnings []string, err error) {
	return loadUE(path, now, nil)
}

// LoadUE is [LoadUE], and also checks the names of NFs, unless NFs are
// discovered. An unknown SMF in a session is an error. Other unknown names get
// a warning, since a running service can be told them too.
func (c *Config) LoadUE(path string, now time.Time) (ue *uectx.UE, warnings []string, err error) {
	return loadUE(path, now, c)
}

// ParseUE is [LoadUE] for a file that has been read. Errors cite name.
func ParseUE(name string, data []byte, now time.Time) (ue *uectx.UE, warnings []string, err error) {
	return parseUE(name, data, now, nil)
}

// DecodeUE is [LoadUE] for a UE that is part of another file.
func DecodeUE(name string, node *yaml.Node, now time.Time) (ue *uectx.UE, warnings []string, err error) {
	return decodeUE(name, node, now, nil)
}

func loadUE(path string, now time.Time, c *Config) (*uectx.UE, []string, error) {
	data, err := strict.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	return parseUE(path, data, now, c)
}

func parseUE(name string, data []byte, now time.Time, c *Config) (*uectx.UE, []string, error) {
	root, err := strict.Parse(name, data)
	if err != nil {
		return nil, nil, err
	}
	if hasKey(root, "plmn") && !hasKey(root, "supi") && !hasKey(root, "pei") {
		return nil, nil, strict.Problems{{File: name, Message: "this is a configuration, not a UE file: it has plmn, and no supi"}}
	}
	return decodeUE(name, root, now, c)
}

func decodeUE(name string, node *yaml.Node, now time.Time, c *Config) (*uectx.UE, []string, error) {
	d := NewDecoder(name)
	var file ueFile
	d.Decode(node, &file)
	file.check(d)
	if c != nil {
		file.resolveNames(d, c)
	}
	if err := d.Err(); err != nil {
		return nil, nil, err
	}
	ue := &uectx.UE{MMContext: file.mmContext(now)}
	for _, s := range file.Sessions {
		ue.PutSession(s.context())
	}
	return ue, d.Warnings(), nil
}

func (f *ueFile) check(d *strict.Decoder) {
	const maxEUTRACellID = 1<<28 - 1
	if f.SUPI == "" && f.PEI == "" && !d.Failed("pei") {
		d.Errorf("supi", "the key is required, unless an emergency UE has only a pei")
	}
	if (f.RAT == nf.EUTRA || f.RAT == nf.NBIoT || f.RAT == nf.LTEM) && f.CellID > maxEUTRACellID {
		d.Errorf("cell_id", "%d does not fit the 28 bits of an E-UTRA cell", f.CellID)
	}
	if f.IdleNon3GPP != nil && f.AllowedNSSAINon3GPP == nil {
		d.Warnf("idle_non_3gpp", "has no effect: without allowed_nssai_non_3gpp the UE is not registered there")
	}
	f.checkLimits(d)
	config.RefuseRepeats(d, "sessions", f.Sessions, func(s session) string { return fmt.Sprint("PDU session ID ", s.ID) })
	config.RefuseRepeats(d, "subscription", f.Subscription, func(s subscribedSlice) string { return "slice " + s.SNSSAI.String() })
}

// resolveNames checks the names of NFs, and gives each session the ID of its SMF.
func (f *ueFile) resolveNames(d *strict.Decoder, c *Config) {
	warnIfUnknown := func(path string, t nf.Type, name string) {
		if complaint := c.Undefined(t, name); complaint != "" {
			d.Warnf(path, "%s", complaint)
		}
	}
	warnIfUnknown("smsf", nf.SMSF, f.SMSF)
	warnIfUnknown("pcf", nf.PCF, f.PCF)
	for i, stored := range f.StoredSMFs {
		warnIfUnknown(strict.Index("stored_smfs", i)+".smf", nf.SMF, stored.SMF)
	}
	for i, s := range f.Sessions {
		if smf := nf.Find(c.NFs[nf.SMF], s.SMF); smf != nil {
			f.Sessions[i].SMF = smf.ID
		} else if complaint := c.Undefined(nf.SMF, s.SMF); complaint != "" {
			d.Errorf(strict.Index("sessions", i)+".smf", "%s", complaint)
		}
	}
}

func (f *ueFile) mmContext(now time.Time) uectx.MMContext {
	mm := uectx.MMContext{
		Identity: nf.Identity{SUPI: f.SUPI, PEI: f.PEI, GPSI: f.GPSI, UnauthenticatedSUPI: f.UnauthenticatedSUPI},
		Node:     f.Node,
		HomePLMN: f.HomePLMN,
		Location: nf.Location{CellID: f.CellID, RAT: f.RAT},
		Accesses: f.accesses(),
		PartiallyAllowed: convert(f.PartiallyAllowed, func(s partialSlice) uectx.PartiallyAllowedSlice {
			return uectx.PartiallyAllowedSlice{AllowedSlice: uectx.AllowedSlice(s.mappedSlice), TACs: s.TACs}
		}),
		NSSAAPending:         f.NSSAAPending,
		NSACRejected:         f.NSACRejected,
		StoredSMFs:           convert(f.StoredSMFs, func(s storedSMF) nf.StoredSMF { return nf.StoredSMF(s) }),
		HasStoredSMFs:        f.StoredSMFs != nil,
		SMSF:                 f.SMSF,
		PCF:                  f.PCF,
		UAVID:                f.UAVID,
		MaxUserPlaneSessions: f.MaxUserPlaneSessions,
		Flags:                f.flags(),
	}
	if f.TAC != nil {
		mm.Location.TAC, mm.Location.HasTAC = *f.TAC, true
	}
	if f.Subscription != nil {
		mm.Subscription = &nf.Subscription{
			Slices: convert(f.Subscription, func(s subscribedSlice) nf.SubscribedSlice {
				return nf.SubscribedSlice{SNSSAI: s.SNSSAI, Default: s.Default, DNNs: s.DNNs, DefaultDNN: s.DefaultDNN}
			}),
		}
	}
	if f.ServiceGap > 0 {
		mm.ServiceGapUntil = now.Add(f.ServiceGap)
	}
	for _, name := range f.Supports {
		mm.Supports |= capabilities[name]
	}
	return mm
}

var capabilities = map[string]uectx.Capabilities{
	"service_gap_control": uectx.ServiceGapControl,
	"location_validity":   uectx.LocationValidity,
	"slice_replacement":   uectx.SliceReplacement,
	"multiple_payloads":   uectx.MultiplePayloads,
	"event_notification":  uectx.EventNotification,
	"control_plane_ciot":  uectx.ControlPlaneCIoT,
}

func (f *ueFile) accesses() (accesses [2]uectx.AccessState) {
	registered := func(idle bool, allowed []uectx.AllowedSlice) uectx.AccessState {
		if idle {
			return uectx.AccessState{CM: uectx.Idle, AllowedNSSAI: allowed}
		}
		return uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: allowed}
	}
	accesses[nas.Access3GPP] = registered(f.Idle, f.AllowedNSSAI)
	if f.AllowedNSSAINon3GPP != nil {
		idle := f.Idle
		if f.IdleNon3GPP != nil {
			idle = *f.IdleNon3GPP
		}
		accesses[nas.AccessNon3GPP] = registered(idle, f.AllowedNSSAINon3GPP)
	}
	return accesses
}

func (f *ueFile) flags() (flags uectx.Flags) {
	for flag, holds := range map[uectx.Flags]bool{
		uectx.HighPriority:                      f.HighPriority,
		uectx.NonAllowedArea:                    f.NonAllowedArea,
		uectx.EmergencyRegistered:               f.EmergencyRegistered,
		uectx.Onboarding:                        f.Onboarding,
		uectx.SatelliteBarred:                   f.SatelliteBarred,
		uectx.UASNotAllowed:                     f.UASNotAllowed,
		uectx.AwaitingMobilityUpdate:            f.AwaitingMobilityUpdate,
		uectx.UserPlanePositioningNotAuthorized: f.UPPNotAuthorized,
		uectx.MICO:                              f.MICO,
	} {
		if holds {
			flags |= flag
		}
	}
	return flags
}

var reallocations = map[string]nf.Reallocation{"reuse": nf.ReuseSMF, "reallocate": nf.ReallocateSMF}

func (s session) context() uectx.Session {
	return uectx.Session{
		ID:                s.ID,
		SMContext:         nf.SMContext{SMF: s.SMF},
		SNSSAI:            s.SNSSAI,
		MappedSNSSAI:      s.MappedSNSSAI,
		AlternativeSNSSAI: s.AlternativeSNSSAI,
		DNN:               s.DNN,
		Access:            s.Access,
		MultiAccess:       s.MultiAccess,
		Emergency:         s.Emergency,
		UserPlane:         s.UserPlane,
		ControlPlaneOnly:  s.ControlPlaneOnly,
		Reallocation:      reallocations[s.Reallocation],
	}
}
