package nf

import "github.com/amf-router/amf-router/internal/nas"

// AMFRegistration tells a UDM that this AMF serves a UE over 3GPP access.
type AMFRegistration struct {
	SUPI    string
	PEI     string   // passed on only if it is an IMEISV
	PLMN    nas.PLMN // the serving network; absent: the AMF's
	RAT     RAT      // empty is NR
	Initial bool     // an initial registration
	// CallbackURI takes the UDM's [DeregistrationNotice].
	CallbackURI string
}

// AccessData is a subscriber's access and mobility subscription data.
type AccessData struct {
	Slices        []nas.SNSSAI // all that are subscribed, the defaults first
	DefaultSlices []nas.SNSSAI
	AMBR          AMBR // zero: none is subscribed
	GPSIs         []string
	// RestrictedRATs are those that the subscriber may not use.
	RestrictedRATs []RAT
	// Restricted5GC bars the subscriber from the 5G core.
	Restricted5GC bool
	ForbiddenTACs []nas.TAC
	ServiceArea   ServiceArea
}

// AMBR is an aggregate maximum bit rate, in bits per second.
type AMBR struct{ Uplink, Downlink uint64 }

// ServiceArea is a service area restriction. Without TACs there is none.
type ServiceArea struct {
	TACs       []nas.TAC
	NotAllowed bool // the TACs are the non-allowed area, not the allowed one
}

// DeregistrationNotice is a UDM's word that this AMF is to stop serving a UE.
type DeregistrationNotice struct {
	Reason DeregistrationReason
	Access nas.Access
}

// DeregistrationReason is named as in TS 29.503. There are more than those below.
type DeregistrationReason string

// The reasons that an AMF tells apart.
const (
	InitialRegistrationElsewhere DeregistrationReason = "UE_INITIAL_REGISTRATION"
	RegistrationAreaChange       DeregistrationReason = "UE_REGISTRATION_AREA_CHANGE"
	SubscriptionWithdrawn        DeregistrationReason = "SUBSCRIPTION_WITHDRAWN"
	ReregistrationRequired       DeregistrationReason = "REREGISTRATION_REQUIRED"
)
