package model

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// Limits on a subscriber's am-data.
const (
	MaxGPSIs = 16
	MaxRATs  = 32
	MaxTACs  = 1024 // in one list of areas
	// MaxBitRate is the most that NGAP can say (TS 38.413 9.3.1.4), and stands for any rate above it.
	MaxBitRate = 4_000_000_000_000
)

// AccessAndMobilitySubscriptionData is the resource am-data.
type AccessAndMobilitySubscriptionData struct {
	Gpsis                       []string                `json:"gpsis,omitempty"`
	SubscribedUeAmbr            *Ambr                   `json:"subscribedUeAmbr,omitempty"`
	Nssai                       *Nssai                  `json:"nssai,omitempty"`
	RatRestrictions             []nf.RAT                `json:"ratRestrictions,omitempty"`
	ForbiddenAreas              []Area                  `json:"forbiddenAreas,omitempty"`
	ServiceAreaRestriction      *ServiceAreaRestriction `json:"serviceAreaRestriction,omitempty"`
	CoreNetworkTypeRestrictions []string                `json:"coreNetworkTypeRestrictions,omitempty"`
}

// Ambr is two bit rates, such as "1 Gbps".
type Ambr struct {
	Uplink   string `json:"uplink"`
	Downlink string `json:"downlink"`
}

// Area is some tracking areas. One that an operator's own areaCode names has none.
type Area struct {
	Tacs []string `json:"tacs,omitempty"`
}

// ServiceAreaRestriction is a UE's allowed or non-allowed area.
type ServiceAreaRestriction struct {
	RestrictionType string `json:"restrictionType,omitempty"`
	Areas           []Area `json:"areas,omitempty"`
}

// Value returns the subscriber's data.
func (d *AccessAndMobilitySubscriptionData) Value(read *lenient.Reader) (*nf.AccessData, error) {
	if err := d.Nssai.Normalize(read); err != nil {
		return nil, err
	}
	subscription, err := NewSubscription(d.Nssai, nil)
	if err != nil {
		return nil, err
	}
	data := &nf.AccessData{Restricted5GC: slices.Contains(d.CoreNetworkTypeRestrictions, "5GC")}
	for _, slice := range subscription.Slices {
		data.Slices = append(data.Slices, slice.SNSSAI)
		if slice.Default {
			data.DefaultSlices = append(data.DefaultSlices, slice.SNSSAI)
		}
	}
	var faults [6]error
	// free5GC's web console stores "msisdn-" for a subscriber without a number.
	gpsis := slices.DeleteFunc(slices.Clone(d.Gpsis), func(gpsi string) bool { return gpsi == "" || gpsi == "msisdn-" })
	data.GPSIs, faults[0] = names("/gpsis", gpsis, MaxGPSIs)
	data.RestrictedRATs, faults[1] = names("/ratRestrictions", d.RatRestrictions, MaxRATs)
	data.ForbiddenTACs, faults[2] = tacsOf(read, "/forbiddenAreas", d.ForbiddenAreas)
	if r := d.ServiceAreaRestriction; r != nil {
		data.ServiceArea.NotAllowed = r.RestrictionType == "NOT_ALLOWED_AREAS"
		data.ServiceArea.TACs, faults[3] = tacsOf(read, "/serviceAreaRestriction/areas", r.Areas)
	}
	if a := d.SubscribedUeAmbr; a != nil && *a != (Ambr{}) {
		data.AMBR.Uplink, faults[4] = parseBitRate("/subscribedUeAmbr/uplink", a.Uplink)
		data.AMBR.Downlink, faults[5] = parseBitRate("/subscribedUeAmbr/downlink", a.Downlink)
	}
	if err := errors.Join(faults[:]...); err != nil {
		return nil, err
	}
	return data, nil
}

func names[T ~string](field string, list []T, limit int) ([]T, error) {
	if len(list) > limit {
		return nil, Incorrect(field, "has %d entries, above the limit of %d", len(list), limit)
	}
	for i, name := range list {
		if err := CheckLength(fmt.Sprint(field, "/", i), name, MaxNameLength); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func tacsOf(read *lenient.Reader, field string, areas []Area) (tacs []nas.TAC, err error) {
	for _, area := range areas {
		for _, text := range area.Tacs {
			tac, err := read.TAC(text)
			if err != nil {
				return nil, Incorrect(field, "the TAC %v", err)
			}
			tacs = append(tacs, nas.TAC(tac))
		}
	}
	if len(tacs) > MaxTACs {
		return nil, Incorrect(field, "has %d TACs, above the limit of %d", len(tacs), MaxTACs)
	}
	return tacs, nil
}

// bitRate is TS 29.571's pattern, in any case and with or without the space.
var bitRate = regexp.MustCompile(`^(\d{1,20}(?:\.\d{1,20})?) ?([kmgt]?)bps$`)

func parseBitRate(field, text string) (uint64, error) {
	match := bitRate.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return 0, Incorrect(field, `%.32q is no bit rate such as "1 Gbps"`, text)
	}
	number, _ := strconv.ParseFloat(match[1], 64) // the pattern has checked it
	thousands := slices.Index([]string{"", "k", "m", "g", "t"}, match[2])
	return uint64(min(math.Round(number*math.Pow10(3*thousands)), MaxBitRate)), nil
}
