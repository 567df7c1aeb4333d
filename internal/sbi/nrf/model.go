package nrf

import (
	"encoding/json"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/model"
)

// The JSON of TS 29.510, as far as the router uses it.

// registered is the nfStatus and nfServiceStatus of what may be used.
const registered = "REGISTERED"

type nfProfile struct {
	NFInstanceID   string         `json:"nfInstanceId"`
	NFInstanceName string         `json:"nfInstanceName,omitempty"`
	NFType         string         `json:"nfType"`
	NFStatus       string         `json:"nfStatus"`
	HeartBeatTimer int64          `json:"heartBeatTimer,omitempty"`
	PLMNList       []model.PlmnID `json:"plmnList,omitempty"`

	RecoveryTime model.RecoveryTime `json:"recoveryTime,omitempty"`

	FQDN          string   `json:"fqdn,omitempty"`
	IPv4Addresses []string `json:"ipv4Addresses,omitempty"`
	IPv6Addresses []string `json:"ipv6Addresses,omitempty"`

	weights
	SNSSAIs           []extSnssai  `json:"sNssais,omitempty"`
	PerPLMNSnssaiList []plmnSnssai `json:"perPlmnSnssaiList,omitempty"`

	AMFInfo     *amfInfo           `json:"amfInfo,omitempty"`
	SMFInfo     *smfInfo           `json:"smfInfo,omitempty"`
	SMFInfoList map[string]smfInfo `json:"smfInfoList,omitempty"`
	LMFInfo     lmfInfo            `json:"lmfInfo,omitzero"`
	NEFInfo     nefInfo            `json:"nefInfo,omitzero"`
	CustomInfo  customInfo         `json:"customInfo,omitzero"`

	NFServices    []nfService          `json:"nfServices,omitempty"`
	NFServiceList map[string]nfService `json:"nfServiceList,omitempty"`
	Callbacks     []defaultCallback    `json:"defaultNotificationSubscriptions,omitempty"`
}

type weights struct {
	Priority *uint16 `json:"priority,omitempty"`
	Capacity *uint16 `json:"capacity,omitempty"`
}

type nfService struct {
	ServiceInstanceID string           `json:"serviceInstanceId"`
	ServiceName       string           `json:"serviceName"`
	Versions          []serviceVersion `json:"versions"`
	Scheme            string           `json:"scheme"`
	NFServiceStatus   string           `json:"nfServiceStatus"`
	FQDN              string           `json:"fqdn,omitempty"`
	IPEndPoints       []ipEndPoint     `json:"ipEndPoints,omitempty"`
	APIPrefix         string           `json:"apiPrefix,omitempty"`

	weights
	OAuth2Required bool              `json:"oauth2Required,omitempty"`
	Callbacks      []defaultCallback `json:"defaultNotificationSubscriptions,omitempty"`
}

type serviceVersion struct {
	APIVersionInURI string `json:"apiVersionInUri"`
	APIFullVersion  string `json:"apiFullVersion"`
}

type ipEndPoint struct {
	IPv4Address string `json:"ipv4Address,omitempty"`
	IPv6Address string `json:"ipv6Address,omitempty"`
	Transport   string `json:"transport,omitempty"`
	Port        uint16 `json:"port,omitempty"`
}

// defaultCallback is DefaultNotificationSubscription.
type defaultCallback struct {
	NotificationType string `json:"notificationType"`
	CallbackURI      string `json:"callbackUri"`
	N1MessageClass   string `json:"n1MessageClass"`
}

type amfInfo struct {
	AMFSetID    string         `json:"amfSetId"`
	AMFRegionID string         `json:"amfRegionId"`
	GUAMIList   []*model.Guami `json:"guamiList"`
}

type smfInfo struct {
	Slices       []snssaiSmfInfo `json:"sNssaiSmfInfoList"`
	TAIList      []tai           `json:"taiList"`
	TAIRangeList []taiRange      `json:"taiRangeList"`
	PGWFQDN      string          `json:"pgwFqdn"`
	Priority     *uint16         `json:"priority"`
}

type snssaiSmfInfo struct {
	SNSSAI extSnssai `json:"sNssai"`
	DNNs   []struct {
		DNN string `json:"dnn"`
	} `json:"dnnSmfInfoList"`
}

type extSnssai struct {
	model.Snssai
	SDRanges   []hexRange `json:"sdRanges,omitempty"`
	WildcardSD bool       `json:"wildcardSd,omitempty"`
}

type plmnSnssai struct {
	PLMNID  model.PlmnID `json:"plmnId"`
	SNSSAIs []extSnssai  `json:"sNssaiList"`
}

type tai struct {
	PLMNID model.PlmnID `json:"plmnId"`
	TAC    string       `json:"tac"`
}

type taiRange struct {
	PLMNID model.PlmnID `json:"plmnId"`
	TACs   []hexRange   `json:"tacRangeList"`
}

// hexRange is SdRange or TacRange; only the latter may be a pattern.
type hexRange struct {
	Start   string `json:"start"`
	End     string `json:"end"`
	Pattern string `json:"pattern"`
}

type lmfInfo struct {
	LMFID string `json:"lmfId"`
}

type nefInfo struct {
	UASNF bool `json:"uasNfFunctionalityInd"`
}

// customInfo is free for vendors. In it free5GC's NRF says, with true, that the
// core wants tokens; others may have anything there.
type customInfo struct {
	OAuth2 json.RawMessage `json:"oauth2"`
}

func (c customInfo) wantsTokens() bool { return string(c.OAuth2) == "true" }

// searchResult leaves the profiles undecoded, so that one bad one spoils no other.
type searchResult struct {
	ValidityPeriod *int64            `json:"validityPeriod"`
	NFInstances    []json.RawMessage `json:"nfInstances"`
	// These are of an answer that was cut short.
	SearchID          string `json:"searchId"`
	NumNFInstComplete int64  `json:"numNfInstComplete"`
}

type subscriptionData struct {
	NotificationURI string `json:"nfStatusNotificationUri"`
	ReqNFInstanceID string `json:"reqNfInstanceId"`
	ReqNFType       string `json:"reqNfType"`
	Condition       struct {
		NFType string `json:"nfType"`
	} `json:"subscrCond"`
	ValidityTime time.Time `json:"validityTime"`
}

type patchItem struct {
	Op    string `json:"op"`
	Path  string `json:"path"`
	Value string `json:"value"`
}

type accessTokenRsp struct {
	AccessToken string `json:"access_token"`
	ExpiresIn   int64  `json:"expires_in"`
}
