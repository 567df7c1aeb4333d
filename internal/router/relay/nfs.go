package relay

import (
	"context"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// NFs makes the calls to other network functions. Each ends within
// [Options.CallTimeout], and fails with the errors of package nf.
type NFs interface {
	SMFs
	SMSFs
	UDMs
	PCFs

	// Notify sends an uplink N1 message or NRPPa PDU to an LMF or a PCF.
	Notify(ctx context.Context, to nf.Type, n *nf.Notification) error
	NotifyTransferFailure(ctx context.Context, failure nf.TransferFailure) error
	// AuthenticateUAV gives a refusal by the UAS-NF as an answer, not as an error.
	AuthenticateUAV(ctx context.Context, uas *nf.Instance, request *nf.UAVAuthentication) (nf.UAVAnswer, error)
}

// SMFs is Nsmf_PDUSession. A refusal comes with the answer that it carried.
type SMFs interface {
	CreateSMContext(ctx context.Context, smf *nf.Instance, request *nf.CreateSMContext) (nf.SMAnswer, error)
	UpdateSMContext(ctx context.Context, sm nf.SMContext, request *nf.UpdateSMContext) (nf.SMAnswer, error)
	ReleaseSMContext(ctx context.Context, sm nf.SMContext, cause nf.ReleaseCause) error
	SendMOData(ctx context.Context, sm nf.SMContext, data []byte) (nf.SMAnswer, error)
}

// SMSFs is Nsmsf_SMService.
type SMSFs interface {
	ActivateSMS(ctx context.Context, smsf *nf.Instance, subscriber nf.Subscriber) error
	DeactivateSMS(ctx context.Context, smsf *nf.Instance, supi string) error
	SendSMS(ctx context.Context, smsf *nf.Instance, subscriber nf.Subscriber, sms []byte) error
}

// UDMs is Nudm_SubscriberDataManagement.
type UDMs interface {
	Subscription(ctx context.Context, udm *nf.Instance, supi string) (*nf.Subscription, error)
	PRUType(ctx context.Context, udm *nf.Instance, supi string) (nf.PRUType, error)
	StoredSMFs(ctx context.Context, udm *nf.Instance, supi string) ([]nf.StoredSMF, error)
	SubscribeToChanges(ctx context.Context, udm *nf.Instance, supi string) (uri string, err error)
	UnsubscribeFromChanges(ctx context.Context, uri string) error
	Acknowledge(ctx context.Context, udm *nf.Instance, ack nf.Acknowledgement) error
}

// PCFs is Npcf_AMPolicyControl.
type PCFs interface {
	CreateAMPolicy(ctx context.Context, pcf *nf.Instance, subscriber nf.Subscriber) (nf.AMPolicy, error)
	DeleteAMPolicy(ctx context.Context, uri string) error
	// ReplaceDNN returns the DNN that the PCF selects, or "" if it selects none.
	ReplaceDNN(ctx context.Context, policy nf.AMPolicy, question nf.DNNQuestion) (nas.DNN, error)
}

// Directory knows the NFs, and can look for more.
type Directory interface {
	nf.Directory
	// Discover waits, for a bounded time, until the instances of a type are
	// known, and returns them as a settled fact.
	Discover(ctx context.Context, t nf.Type) nf.Lookup[[]*nf.Instance]
}
