package nfclient

import (
	"cmp"
	"context"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// notification returns a notification of Namf_Communication. It names no service,
// so no token goes to the URI.
func notification(to nf.Type, uri, name string) sbi.Request {
	return sbi.Request{Method: http.MethodPost, URL: uri, NFType: string(to), Callback: "Namf_Communication_" + name}
}

// Notify sends an uplink N1 message or NRPPa PDU to an LMF or a PCF.
func (c *Client) Notify(ctx context.Context, to nf.Type, n *nf.Notification) (err error) {
	if n.N2.IsZero() {
		_, err = c.send(ctx, notification(to, n.URI, "N1MessageNotify"), c.n1Notification(to, n), n1Part(n.N1))
	} else {
		_, err = c.send(ctx, notification(to, n.URI, "N2InfoNotify"), c.n2Notification(n), n2Part(n.N2.Data))
	}
	return err
}

func (c *Client) n1Notification(to nf.Type, n *nf.Notification) *model.N1MessageNotification {
	data := &model.N1MessageNotification{
		N1NotifySubscriptionID: n.SubscriptionID,
		N1MessageContainer:     model.N1MessageContainer{N1MessageClass: n.Class, N1MessageContent: n1Ref},
		LcsCorrelationID:       n.CorrelationID,
		Supi:                   n.Subscriber.SUPI,
		Guami:                  c.guami,
		CIoT5GSOptimisation:    n.ControlPlaneCIoT,
	}
	if n.PRU {
		data.PruInd = model.StationaryPRU
	}
	if to == nf.LMF && n.Subscriber.Access == nas.Access3GPP {
		c.addServingCell(data, &n.Subscriber)
	}
	return data
}

// addServingCell adds what the NGAP node has said and no default, since an LMF
// would take that for a position.
func (c *Client) addServingCell(data *model.N1MessageNotification, ue *nf.Subscriber) {
	location := model.NewUserLocation(c.amf.PLMN, ue)
	if ue.Location.HasTAC {
		data.Tai = &location.NrLocation.Tai
	}
	switch {
	case ue.Location.CellID == 0:
	case location.EutraLocation != nil:
		data.Ecgi = &location.EutraLocation.Ecgi
	default:
		data.Ncgi = &location.NrLocation.Ncgi
	}
}

func (c *Client) n2Notification(n *nf.Notification) *model.N2InformationNotification {
	return &model.N2InformationNotification{
		N2NotifySubscriptionID: n.SubscriptionID,
		LcsCorrelationID:       n.CorrelationID,
		N2InfoContainer: &model.N2InfoContainer{
			N2InformationClass: nf.N2NRPPa,
			NrppaInfo: &model.NrppaInformation{
				NfID:     c.amf.InstanceID,
				NrppaPdu: &model.N2InfoContent{NgapIeType: cmp.Or(n.N2.Type, nf.N2NRPPaPDU), NgapData: n2Ref},
			},
		},
	}
}

// NotifyTransferFailure tells the sender of a stored message, which it knows by
// the Location of its 202, that the message did not arrive.
func (c *Client) NotifyTransferFailure(ctx context.Context, failure nf.TransferFailure) error {
	_, err := c.send(ctx, notification("", failure.URI, "onN1N2TransferFailure"), &model.N1N2MsgTxfrFailureNotification{
		Cause:          failure.Cause,
		N1N2MsgDataURI: c.root.StoredMessage(failure.UE, failure.MessageID),
	})
	return err
}
