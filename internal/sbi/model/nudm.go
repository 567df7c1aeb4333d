package model

import (
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

// NudmSDM is the root of TS 29.503's subscriber data API below a UDM's apiRoot.
const NudmSDM = "/nudm-sdm/v2"

// Nssai is a subscriber's slices.
type Nssai struct {
	DefaultSingleNssais []*Snssai `json:"defaultSingleNssais"`
	SingleNssais        []*Snssai `json:"singleNssais,omitempty"`
}

// Normalize is [Snssai.Normalize] for all slices. One SD that can only be decimal
// shows that all are.
func (n *Nssai) Normalize(read *lenient.Reader) error {
	if n == nil {
		return nil
	}
	all := slices.Concat(n.DefaultSingleNssais, n.SingleNssais)
	writesDecimal := slices.ContainsFunc(all, func(s *Snssai) bool { return s != nil && lenient.IsDecimalSD(s.SD) })
	for _, s := range all {
		if err := s.Normalize(read, "/nssai", writesDecimal); err != nil {
			return err
		}
	}
	return nil
}

// SmfSelectionSubscriptionData is the resource smf-select-data.
type SmfSelectionSubscriptionData struct {
	// SubscribedSnssaiInfos has keys that [ParseSnssaiKey] reads.
	SubscribedSnssaiInfos map[string]SnssaiInfo `json:"subscribedSnssaiInfos,omitempty"`
	SharedSnssaiInfosID   string                `json:"sharedSnssaiInfosId,omitempty"`
}

// SharedData is subscription data that many subscribers refer to.
type SharedData struct {
	SharedDataID      string                `json:"sharedDataId"`
	SharedSnssaiInfos map[string]SnssaiInfo `json:"sharedSnssaiInfos,omitempty"`
}

// SnssaiInfo is a subscriber's DNNs in one slice.
type SnssaiInfo struct {
	DnnInfos []DnnInfo `json:"dnnInfos"`
}

// DnnInfo is a subscribed DNN, or the wildcard.
type DnnInfo struct {
	Dnn                 nas.DNN  `json:"dnn"`
	DefaultDnnIndicator bool     `json:"defaultDnnIndicator,omitempty"`
	DnnBarred           bool     `json:"dnnBarred,omitempty"`
	SmfList             []string `json:"smfList,omitempty"`
}

// LcsSubscriptionData is the resource lcs-subscription-data.
type LcsSubscriptionData struct {
	PruInd nf.PRUType `json:"pruInd,omitempty"`
}

// UeContextInSmfData is the resource ue-context-in-smf-data.
type UeContextInSmfData struct {
	PduSessions   map[string]PduSession `json:"pduSessions,omitempty"` // by PDU session ID
	PgwInfo       []PgwInfo             `json:"pgwInfo,omitempty"`
	EmergencyInfo *EmergencyInfo        `json:"emergencyInfo,omitempty"`
}

// PduSession is the SMF of a PDU session.
type PduSession struct {
	Dnn           nas.DNN `json:"dnn"`
	SmfInstanceID string  `json:"smfInstanceId"`
	PlmnID        *PlmnID `json:"plmnId"`
	SingleNssai   *Snssai `json:"singleNssai,omitempty"`
}

// PgwInfo is the SMF of a PDN connection in EPS.
type PgwInfo struct {
	Dnn     nas.DNN `json:"dnn"`
	PgwFqdn string  `json:"pgwFqdn"`
	PlmnID  *PlmnID `json:"plmnId,omitempty"`
}

// EmergencyInfo is the SMF of an emergency session.
type EmergencyInfo struct {
	PgwFqdn       string  `json:"pgwFqdn,omitempty"`
	SmfInstanceID string  `json:"smfInstanceId,omitempty"`
	PlmnID        *PlmnID `json:"plmnId,omitempty"`
}

// SdmSubscription asks for notifications of changes, and is the answer too.
type SdmSubscription struct {
	NfInstanceID          string   `json:"nfInstanceId"`
	CallbackReference     string   `json:"callbackReference"`
	MonitoredResourceURIs []string `json:"monitoredResourceUris"`
	PlmnID                *PlmnID  `json:"plmnId,omitempty"`
	SubscriptionID        string   `json:"subscriptionId,omitempty"`
}

// ModificationNotification is a UDM's callback about changed data.
type ModificationNotification struct {
	NotifyItems []NotifyItem `json:"notifyItems"`
}

// NotifyItem is the changes of one resource.
type NotifyItem struct {
	ResourceID string       `json:"resourceId"`
	Changes    []ChangeItem `json:"changes"`
}

// ChangeItem says what changed; the router reads the new data afresh.
type ChangeItem struct {
	Op   string `json:"op"`
	Path string `json:"path"`
}

// AcknowledgeInfo is a UE's answer to steering of roaming or to a parameters update.
type AcknowledgeInfo struct {
	ProvisioningTime        time.Time `json:"provisioningTime"`
	SorMacIue               string    `json:"sorMacIue,omitempty"`
	SorTransparentContainer []byte    `json:"sorTransparentContainer,omitempty"`
	UpuMacIue               string    `json:"upuMacIue,omitempty"`
	UpuTransparentContainer []byte    `json:"upuTransparentContainer,omitempty"`
}
