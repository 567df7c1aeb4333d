package sim

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const smsContexts = model.NsmsfSMS + "/ue-contexts/"

// SMSF serves Nsmsf_SMService, and is the service centre too: it acknowledges
// every short message of a UE for which SMS is active.
type SMSF struct {
	*Server
	active    table[nf.UEID, model.AccessType]
	reference atomic.Uint32
}

// StartSMSF returns an SMSF that is listening.
func StartSMSF(o Options) (*SMSF, error) {
	smsf := new(SMSF)
	server, listener, err := newServer(nf.SMSF, o, smsf)
	if err != nil {
		return nil, err
	}
	smsf.Server = server
	smsf.route("PUT "+smsContexts+"{ue}", "Activate", withJSON(smsf.activate))
	smsf.route("DELETE "+smsContexts+"{ue}", "Deactivate", func(r *request) reply { return smsf.active.remove(r.UE, nil) })
	smsf.route("POST "+smsContexts+"{ue}/sendsms", "UplinkSMS", withJSON(smsf.uplink))
	return smsf, smsf.serve(listener)
}

// SendSMS delivers a short message, and waits for the UE's report.
func (smsf *SMSF) SendSMS(ctx context.Context, ue nf.UEID, text string) error {
	if _, active := smsf.active.get(ue); !active {
		return fmt.Errorf("SMS is not active for this UE: %w", ErrNoContext)
	}
	sms := payload.SMS{Kind: payload.SMSData, Terminating: true, Reference: uint8(smsf.reference.Add(1)), Text: text}
	_, err := smsf.ask(ctx, smsTransfer(ue, sms, payload.SMSData), func(m *Message) bool {
		report, _ := payload.DecodeSMS(m.Payload, false)
		return report.Kind == payload.SMSReport && report.Reference == sms.Reference
	})
	return err
}

// Resources lists the UEs for which SMS is active.
func (smsf *SMSF) Resources() []Resource {
	return smsf.active.resources(func(ue nf.UEID, access model.AccessType) Resource {
		return Resource{Kind: "sms_context", UE: ue, State: string(access)}
	})
}

func (smsf *SMSF) forget() { smsf.active.clear() }

func (smsf *SMSF) activate(r *request, data *model.UeSmsContextData) reply {
	switch existed, ok := smsf.active.put(r.UE, data.AccessType, smsf.options.Capacity); {
	case !ok:
		return full()
	case existed:
		return noContent()
	}
	rp := answer(http.StatusCreated, data)
	rp.location = smsf.URL() + smsContexts + model.Segment(r.UE)
	return rp
}

func (smsf *SMSF) uplink(r *request, data *model.SmsRecordData) reply {
	sms, readable := payload.DecodeSMS(r.carries(nas.SMS, data.SmsPayload), false)
	if _, active := smsf.active.get(r.UE); !active {
		return notFound()
	}
	if !readable {
		return problem(http.StatusBadRequest, "SMS_PAYLOAD_ERROR")
	}
	smsf.inbox.add(Message{UE: r.UE, Type: nas.SMS, Payload: r.Request.Payload})
	rp := answer(http.StatusOK, &model.SmsRecordDeliveryData{SmsRecordID: data.SmsRecordID, DeliveryStatus: model.SMSFAccepted})
	var answers []nf.Transfer
	for _, kind := range sms.Kind.Answers() {
		answers = append(answers, smsTransfer(r.UE, sms, kind))
	}
	rp.then = smsf.sends(answers...)
	return rp
}

// smsTransfer returns the network's message of a kind, in the transaction of sms.
func smsTransfer(ue nf.UEID, sms payload.SMS, kind payload.SMSKind) nf.Transfer {
	sms.Kind = kind
	return nf.Transfer{UE: ue, PayloadType: nas.SMS, Payload: sms.Encode(true)}
}
