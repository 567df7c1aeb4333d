package nfclient

import (
	"context"
	"net/http"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

func bySUPI(supi string) sbi.Param { return sbi.Param{Name: "supi", Value: supi} }

func smsfRequest(method string, smsf *nf.Instance, supi, operation string) sbi.Request {
	return smsfAPI.request(method, smsf, "/ue-contexts/"+model.Segment(supi)+operation, bySUPI(supi))
}

// ActivateSMS makes or replaces the UE's context at an SMSF.
func (c *Client) ActivateSMS(ctx context.Context, smsf *nf.Instance, ue nf.Subscriber) error {
	if ue.SUPI == "" {
		return errNoSUPI
	}
	_, err := c.send(ctx, smsfRequest(http.MethodPut, smsf, ue.SUPI, ""), &model.UeSmsContextData{
		Supi:       ue.SUPI,
		Pei:        ue.PEI,
		Gpsi:       ue.GPSI,
		AmfID:      c.amf.InstanceID,
		Guamis:     []*model.Guami{c.guami},
		AccessType: model.NewAccessType(ue.Access),
		RatType:    model.NewRatType(&ue),
		UeLocation: model.NewUserLocation(c.amf.PLMN, &ue),
	})
	return err
}

// DeactivateSMS removes the UE's context at an SMSF, if there is one.
func (c *Client) DeactivateSMS(ctx context.Context, smsf *nf.Instance, supi string) error {
	if supi == "" {
		return errNoSUPI
	}
	return c.remove(ctx, smsfRequest(http.MethodDelete, smsf, supi, ""))
}

// SendSMS passes on an uplink SMS. A delivery that failed is a refusal.
func (c *Client) SendSMS(ctx context.Context, smsf *nf.Instance, ue nf.Subscriber, sms []byte) error {
	if ue.SUPI == "" {
		return errNoSUPI
	}
	response, err := c.send(ctx, smsfRequest(http.MethodPost, smsf, ue.SUPI, "/sendsms"), &model.SmsRecordData{
		SmsRecordID: uuid.NewString(),
		SmsPayload:  n1Ref,
		AccessType:  model.NewAccessType(ue.Access),
		Pei:         ue.PEI,
		Gpsi:        ue.GPSI,
		UeLocation:  model.NewUserLocation(c.amf.PLMN, &ue),
	}, sbi.Part{ID: n1ID, ContentType: sbi.MediaSMS, Data: sms})
	if err != nil {
		return err
	}
	var delivery model.SmsRecordDeliveryData
	if _, err := decode(&response, &delivery); err != nil {
		return err
	}
	if delivery.DeliveryStatus == model.SMSDeliveryFailed {
		return &nf.Refusal{Status: response.Status, Cause: string(model.SMSDeliveryFailed)}
	}
	return nil
}
