package model

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// NamfCommunication is the root of TS 29.518's API below an AMF's apiRoot.
const NamfCommunication = "/namf-comm/v1"

// N1N2MessageTransferReqData is the request of N1N2MessageTransfer.
type N1N2MessageTransferReqData struct {
	N1MessageContainer *N1MessageContainer `json:"n1MessageContainer,omitempty"`
	N2InfoContainer    *N2InfoContainer    `json:"n2InfoContainer,omitempty"`
	MtData             *RefToBinaryData    `json:"mtData,omitempty"`

	PduSessionID           nas.PDUSessionID `json:"pduSessionId,omitempty"`
	LcsCorrelationID       string           `json:"lcsCorrelationId,omitempty"`
	SkipInd                bool             `json:"skipInd,omitempty"`
	SmfReallocationInd     *bool            `json:"smfReallocationInd,omitempty"` // false is "reuse", nil no indication
	N1N2FailureTxfNotifURI string           `json:"n1n2FailureTxfNotifURI,omitempty"`
	TargetAccess           AccessType       `json:"targetAccess,omitempty"`
	NfID                   string           `json:"nfId,omitempty"`
}

// N1MessageContainer is an N1 message and its class.
type N1MessageContainer struct {
	N1MessageClass   nf.N1Class       `json:"n1MessageClass"`
	N1MessageContent *RefToBinaryData `json:"n1MessageContent"`
	NfID             string           `json:"nfId,omitempty"`
}

// N2InfoContainer is N2 information and its class.
type N2InfoContainer struct {
	N2InformationClass nf.N2Class        `json:"n2InformationClass"`
	SmInfo             *N2SmInformation  `json:"smInfo,omitempty"`
	NrppaInfo          *NrppaInformation `json:"nrppaInfo,omitempty"`
}

// N2SmInformation is N2 information about a PDU session.
type N2SmInformation struct {
	PduSessionID  nas.PDUSessionID `json:"pduSessionId"`
	N2InfoContent *N2InfoContent   `json:"n2InfoContent,omitempty"`
	SNssai        *Snssai          `json:"sNssai,omitempty"`
}

// NrppaInformation is an NRPPa PDU from or to an LMF.
type NrppaInformation struct {
	NfID     string         `json:"nfId"`
	NrppaPdu *N2InfoContent `json:"nrppaPdu"`
}

// N2InfoContent is an encoded NGAP container.
type N2InfoContent struct {
	NgapIeType nf.N2Type        `json:"ngapIeType,omitempty"`
	NgapData   *RefToBinaryData `json:"ngapData"`
}

// N1N2MessageTransferRspData is the answer to a transfer that was taken.
type N1N2MessageTransferRspData struct {
	Cause nf.TransferCause `json:"cause"`
}

// N1N2MessageTransferError is the answer to a transfer that the UE's state forbids.
type N1N2MessageTransferError struct {
	Error ErrorDetails `json:"error"`
}

// N1N2MsgTxfrFailureNotification tells an NF that a stored message did not arrive.
type N1N2MsgTxfrFailureNotification struct {
	Cause          nf.TransferCause `json:"cause"`
	N1N2MsgDataURI string           `json:"n1n2MsgDataUri"`
}

// UeN1N2InfoSubscriptionCreateData is the request of N1N2MessageSubscribe.
type UeN1N2InfoSubscriptionCreateData struct {
	N1MessageClass      nf.N1Class `json:"n1MessageClass,omitempty"`
	N1NotifyCallbackURI string     `json:"n1NotifyCallbackUri,omitempty"`
	N2InformationClass  nf.N2Class `json:"n2InformationClass,omitempty"`
	N2NotifyCallbackURI string     `json:"n2NotifyCallbackUri,omitempty"`
	NfID                string     `json:"nfId,omitempty"`
}

// UeN1N2InfoSubscriptionCreatedData is the answer to N1N2MessageSubscribe.
type UeN1N2InfoSubscriptionCreatedData struct {
	N1N2NotifySubscriptionID string `json:"n1n2NotifySubscriptionId"`
}

// StationaryPRU is the pruInd of a positioning reference unit.
const StationaryPRU = "STATIONARY_PRU"

// N1MessageNotification is the request of N1MessageNotify.
type N1MessageNotification struct {
	N1NotifySubscriptionID string             `json:"n1NotifySubscriptionId,omitempty"`
	N1MessageContainer     N1MessageContainer `json:"n1MessageContainer"`
	LcsCorrelationID       string             `json:"lcsCorrelationId,omitempty"`
	Supi                   string             `json:"supi,omitempty"`
	Guami                  *Guami             `json:"guami,omitempty"`
	Tai                    *Tai               `json:"tai,omitempty"`
	Ncgi                   *Ncgi              `json:"ncgi,omitempty"`
	Ecgi                   *Ecgi              `json:"ecgi,omitempty"`
	CIoT5GSOptimisation    bool               `json:"cIoT5GSOptimisation,omitempty"`
	PruInd                 string             `json:"pruInd,omitempty"`
}

// N2InformationNotification is the request of N2InfoNotify.
type N2InformationNotification struct {
	N2NotifySubscriptionID string           `json:"n2NotifySubscriptionId"`
	N2InfoContainer        *N2InfoContainer `json:"n2InfoContainer,omitempty"`
	LcsCorrelationID       string           `json:"lcsCorrelationId,omitempty"`
}
