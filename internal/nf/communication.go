package nf

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
)

// N1Class is N1MessageClass of TS 29.518.
type N1Class string

// The classes of N1 message that NAS transport carries.
const (
	ClassSM    N1Class = "SM"
	ClassSMS   N1Class = "SMS"
	ClassLPP   N1Class = "LPP"
	ClassLCS   N1Class = "LCS"
	ClassUPDP  N1Class = "UPDP"
	ClassUPPCM N1Class = "UPP-CM"
)

// N1Classes names the classes of the two payload types for which TS 29.518
// has none of long standing. An empty field means LPP and UPP-CM.
type N1Classes struct{ SLPP, UPPCMI N1Class }

// Of returns the class of a payload type, or "" if it has none.
func (c N1Classes) Of(t nas.PayloadContainerType) N1Class {
	switch t {
	case nas.N1SM:
		return ClassSM
	case nas.SMS:
		return ClassSMS
	case nas.LPP:
		return ClassLPP
	case nas.LocationServices:
		return ClassLCS
	case nas.UEPolicy:
		return ClassUPDP
	case nas.SLPP:
		return cmp.Or(c.SLPP, ClassLPP)
	case nas.UPPCMI:
		return cmp.Or(c.UPPCMI, ClassUPPCM)
	}
	return ""
}

// PayloadType is the inverse of [N1Classes.Of]. A class that two types share
// means the older one.
func (c N1Classes) PayloadType(class N1Class) (nas.PayloadContainerType, bool) {
	for _, t := range [...]nas.PayloadContainerType{nas.N1SM, nas.SMS, nas.LPP, nas.LocationServices, nas.UEPolicy, nas.UPPCMI, nas.SLPP} {
		if c.Of(t) == class {
			return t, true
		}
	}
	return 0, false
}

// N2Class is N2InformationClass of TS 29.518.
type N2Class string

// The classes of N2 information that travel with NAS transport.
const (
	N2SM    N2Class = "SM"
	N2NRPPa N2Class = "NRPPa"
)

// N2Type is N2SmInfoType of TS 29.502, or NgapIeType of TS 29.518.
type N2Type string

// The types of N2 information that change what the router knows.
const (
	N2SetupRequest    N2Type = "PDU_RES_SETUP_REQ"
	N2SetupResponse   N2Type = "PDU_RES_SETUP_RSP"
	N2SetupFailure    N2Type = "PDU_RES_SETUP_FAIL"
	N2ReleaseCommand  N2Type = "PDU_RES_REL_CMD"
	N2ReleaseResponse N2Type = "PDU_RES_REL_RSP"
	N2NotifyReleased  N2Type = "PDU_RES_NTY_REL"
	N2NRPPaPDU        N2Type = "NRPPA_PDU"

	N2HandoverPreparationFailure N2Type = "HANDOVER_PREP_FAIL"
)

// N2Info is an encoded NGAP container, opaque to the router. Without Data it is absent.
type N2Info struct {
	Type N2Type
	Data []byte
}

// IsZero reports whether the information is absent.
func (n N2Info) IsZero() bool { return len(n.Data) == 0 }

// Reallocation is an SMF's indication for the session that will replace one of
// SSC mode 3. Zero: none was given.
type Reallocation uint8

// The indications.
const (
	ReuseSMF Reallocation = iota + 1
	ReallocateSMF
)

func (r Reallocation) String() string { return [...]string{"", "reuse", "reallocate"}[r] }

// Transfer is the request of Namf_Communication_N1N2MessageTransfer.
type Transfer struct {
	UE UEID

	// PayloadType is zero without an N1 message, and CIoTUserData for MT data.
	PayloadType nas.PayloadContainerType
	Payload     []byte
	N2Class     N2Class
	N2          N2Info

	Session       nas.PDUSessionID // zero: none
	SNSSAI        nas.SNSSAI
	Reallocation  Reallocation
	CorrelationID string // lcsCorrelationId
	Sender        string // nfId

	TargetAccess    nas.Access
	HasTargetAccess bool
	SkipIfIdle      bool
	FailureURI      string
}

// IsForSession reports whether the transfer belongs to a PDU session.
func (t *Transfer) IsForSession() bool {
	return t.PayloadType == nas.N1SM || t.PayloadType == nas.CIoTUserData || t.N2Class == N2SM
}

// IsPositioning reports whether the payload is an LMF's.
func (t *Transfer) IsPositioning() bool {
	return t.PayloadType == nas.LPP || t.PayloadType == nas.SLPP || t.PayloadType == nas.LocationServices || t.PayloadType == nas.UPPCMI
}

// TransferCause is N1N2MessageTransferCause of TS 29.518.
type TransferCause string

// The causes in an answer to a transfer, then those in a failure notification.
const (
	TransferInitiated   TransferCause = "N1_N2_TRANSFER_INITIATED"
	N1NotTransferred    TransferCause = "N1_MSG_NOT_TRANSFERRED"
	AttemptingToReachUE TransferCause = "ATTEMPTING_TO_REACH_UE"

	UENotResponding    TransferCause = "UE_NOT_RESPONDING"
	FailureUnspecified TransferCause = "FAILURE_CAUSE_UNSPECIFIED"
)

// TransferAnswer is the router's answer to a transfer that it took.
type TransferAnswer struct {
	Cause TransferCause
	// MessageID names the stored message, with AttemptingToReachUE.
	MessageID uint64
}

// TransferFailure tells the sender of a stored message that it did not arrive.
type TransferFailure struct {
	URI       string
	UE        UEID
	MessageID uint64
	Cause     TransferCause
}

// N1N2Subscription is an NF's wish for a UE's uplink messages of a class.
type N1N2Subscription struct {
	ID         string // given by the router
	Subscriber string // nfId
	N1Class    N1Class
	N1URI      string
	N2Class    N2Class
	N2URI      string
}

// Notification is an N1MessageNotify, or with N2 an N2InfoNotify.
type Notification struct {
	Subscriber     Subscriber
	URI            string
	SubscriptionID string
	CorrelationID  string

	Class N1Class
	N1    []byte
	N2    N2Info // an NRPPa PDU

	PRU              bool
	ControlPlaneCIoT bool
}
