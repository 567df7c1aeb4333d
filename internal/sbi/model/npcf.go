package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// NpcfAMPolicyControl is the root of TS 29.507's API below a PCF's apiRoot.
const NpcfAMPolicyControl = "/npcf-am-policy-control/v1"

// DNNReplacementControl is the suppFeat of feature 4, which [SMFSelectionChange] needs.
const DNNReplacementControl = "08"

// SMFSelectionChange is the trigger by which a PCF replaces DNNs.
const SMFSelectionChange = "SMF_SELECT_CH"

// PolicyAssociationRequest is the request that creates an AM policy association.
type PolicyAssociationRequest struct {
	NotificationURI string        `json:"notificationUri"`
	Supi            string        `json:"supi"`
	Pei             string        `json:"pei,omitempty"`
	Gpsi            string        `json:"gpsi,omitempty"`
	AccessType      AccessType    `json:"accessType,omitempty"`
	RatType         nf.RAT        `json:"ratType,omitempty"`
	UserLoc         *UserLocation `json:"userLoc,omitempty"`
	ServingPlmn     *PlmnID       `json:"servingPlmn,omitempty"`
	SuppFeat        string        `json:"suppFeat"`
}

// PolicyAssociation is the answer to [PolicyAssociationRequest].
type PolicyAssociation struct {
	Triggers   []string          `json:"triggers,omitempty"`
	SmfSelInfo *SmfSelectionData `json:"smfSelInfo,omitempty"`
	SuppFeat   string            `json:"suppFeat"`
}

// PolicyAssociationUpdateRequest reports a trigger that fired.
type PolicyAssociationUpdateRequest struct {
	Triggers   []string          `json:"triggers,omitempty"`
	SmfSelInfo *SmfSelectionData `json:"smfSelInfo,omitempty"`
}

// PolicyUpdate is the answer to [PolicyAssociationUpdateRequest], and a PCF's callback.
type PolicyUpdate struct {
	ResourceURI string            `json:"resourceUri"`
	Triggers    []string          `json:"triggers,omitempty"`
	SmfSelInfo  *SmfSelectionData `json:"smfSelInfo,omitempty"`
}

// TerminationNotification is a PCF's callback that asks for an association's end.
type TerminationNotification struct {
	ResourceURI string `json:"resourceUri"`
	Cause       string `json:"cause"`
}

// SmfSelectionData arms DNN replacement with its first two fields, and asks for
// or gives a replacement with the others.
type SmfSelectionData struct {
	UnsuppDnn  bool                                `json:"unsuppDnn,omitempty"`
	Candidates map[string]*CandidateForReplacement `json:"candidates,omitempty"`

	Snssai        *Snssai `json:"snssai,omitempty"`
	MappingSnssai *Snssai `json:"mappingSnssai,omitempty"`
	Dnn           nas.DNN `json:"dnn,omitempty"`
}

// CandidateForReplacement is the DNNs of a slice that a PCF wants to be asked about.
type CandidateForReplacement struct {
	Snssai *Snssai   `json:"snssai"`
	Dnns   []nas.DNN `json:"dnns,omitempty"`
}

// Trigger returns what the data arms; nil arms nothing.
func (d *SmfSelectionData) Trigger(read *lenient.Reader) (nf.SMFSelectionTrigger, error) {
	if d == nil {
		return nf.SMFSelectionTrigger{}, nil
	}
	if len(d.Candidates) > MaxSlices {
		return nf.SMFSelectionTrigger{}, fmt.Errorf("more than %d slices", MaxSlices)
	}
	trigger := nf.SMFSelectionTrigger{UnsupportedDNN: d.UnsuppDnn}
	for _, key := range slices.Sorted(maps.Keys(d.Candidates)) {
		candidate := d.Candidates[key]
		if candidate == nil || candidate.Snssai == nil {
			continue
		}
		err := cmp.Or(candidate.Snssai.Normalize(read, "snssai", false), checkDNNs(candidate.Dnns...))
		snssai, _ := candidate.Snssai.Value() // Normalize has checked it
		if err != nil {
			return nf.SMFSelectionTrigger{}, fmt.Errorf("candidate %.16q: %w", key, err)
		}
		trigger.Candidates = append(trigger.Candidates, nf.SliceDNNs{SNSSAI: snssai, DNNs: candidate.Dnns})
	}
	return trigger, nil
}
