package model

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
)

// What the router serves below its apiRoot, as patterns of net/http's ServeMux.
// NFs keep these URIs across the router's upgrades.
const (
	TransferPath      = ueContexts + "{ueContextId}/n1-n2-messages"
	SubscriptionsPath = TransferPath + "/subscriptions"
	SubscriptionPath  = SubscriptionsPath + "/{subscriptionId}"

	SMContextStatusPath = ueCallbacks + "{ueContextId}" + smContextStatus + "{pduSessionId}/{generation}"
	UAVNotificationPath = ueCallbacks + "{ueContextId}" + uavAuthentication
	SDMChangePath       = ueCallbacks + "{ueContextId}" + sdmChange
	// AMPolicyPath is followed by "/update" or "/terminate".
	AMPolicyPath = ueCallbacks + "{ueContextId}" + amPolicy
	// DeregistrationPath is the node's.
	DeregistrationPath = ueCallbacks + "{supi}" + deregistration
)

// SignatureWildcard is the wildcard of a [Signed] pattern.
const SignatureWildcard = "signature"

// Signed returns the pattern of a callback's URI with a signature.
func Signed(pattern string) string { return withSignature(pattern, "{"+SignatureWildcard+"}") }

func withSignature(path, signature string) string {
	return callbacks + "/signed/" + signature + strings.TrimPrefix(path, callbacks)
}

const (
	ueContexts  = NamfCommunication + "/ue-contexts/"
	callbacks   = "/namf-callback/v1"
	ueCallbacks = callbacks + "/ue-contexts/"

	smContextStatus   = "/sm-context-status/"
	uavAuthentication = "/uav-authentication"
	sdmChange         = "/sdm-change"
	amPolicy          = "/am-policy"
	deregistration    = "/deregistration"
)

var callbackNames = map[nf.Callback]string{
	nf.UAVCallback: uavAuthentication, nf.SDMCallback: sdmChange, nf.AMPolicyCallback: amPolicy, nf.DeregistrationCallback: deregistration,
}

// Segment escapes text so that it stays one segment of a path.
func Segment[T ~string](text T) string {
	if text == "." || text == ".." {
		return strings.Repeat("%2E", len(text))
	}
	return url.PathEscape(string(text))
}

// AMFRoot is the apiRoot under which NFs reach the router. It builds the URIs
// that match the patterns of this package.
type AMFRoot string

// NewAMFRoot takes a URL, which may have a path.
func NewAMFRoot(advertise string) AMFRoot { return AMFRoot(strings.TrimRight(advertise, "/")) }

// Transfer returns the URI of N1N2MessageTransfer.
func (r AMFRoot) Transfer(ue nf.UEID) string {
	return string(r) + ueContexts + Segment(ue) + "/n1-n2-messages"
}

// StoredMessage returns the name of a transfer that waits for an idle UE.
func (r AMFRoot) StoredMessage(ue nf.UEID, id uint64) string {
	return r.Transfer(ue) + "/" + strconv.FormatUint(id, 10)
}

// Subscriptions returns the URI of N1N2MessageSubscribe.
func (r AMFRoot) Subscriptions(ue nf.UEID) string { return r.Transfer(ue) + "/subscriptions" }

// Subscription returns the URI of N1N2MessageUnSubscribe.
func (r AMFRoot) Subscription(ue nf.UEID, id string) string {
	return r.Subscriptions(ue) + "/" + Segment(id)
}

// SMContextStatus returns an SMF's callback, which no other context will have.
// The generation is in hex.
func (r AMFRoot) SMContextStatus(key nf.SessionKey) string {
	return string(r) + ueCallbacks + Segment(key.UE) + smContextStatus + strconv.Itoa(int(key.ID)) + "/" + hexDigits(key.Generation, 16)
}

// Callback returns the URI of any other callback, with a signature unless that is empty.
func (r AMFRoot) Callback(kind nf.Callback, ue nf.UEID, signature string) string {
	path := ueCallbacks + Segment(ue) + callbackNames[kind]
	if signature != "" {
		path = withSignature(path, signature)
	}
	return string(r) + path
}
