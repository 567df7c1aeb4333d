package nfclient

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

func uecmRequest(method string, udm *nf.Instance, supi string) sbi.Request {
	return uecmAPI.request(method, udm, "/"+model.Segment(supi)+"/registrations/amf-3gpp-access", bySUPI(supi))
}

// servingNetwork returns plmn, or the AMF's if that is absent.
func (c *Client) servingNetwork(plmn nas.PLMN) nas.PLMN { return cmp.Or(plmn, c.amf.PLMN) }

func (c *Client) guamiIn(plmn nas.PLMN) *model.Guami {
	return &model.Guami{PlmnID: model.PlmnID(c.servingNetwork(plmn)), AmfID: c.amf.ID}
}

// RegisterAMF makes this AMF the one that serves a UE over 3GPP access.
func (c *Client) RegisterAMF(ctx context.Context, udm *nf.Instance, r nf.AMFRegistration) error {
	if r.SUPI == "" {
		return errNoSUPI
	}
	registration := &model.Amf3GppAccessRegistration{
		AmfInstanceID: c.amf.InstanceID, DeregCallbackURI: r.CallbackURI, Guami: c.guamiIn(r.PLMN),
		RatType: cmp.Or(r.RAT, nf.NR), InitialRegistrationInd: r.Initial,
	}
	if strings.HasPrefix(r.PEI, "imeisv-") { // any other PEI aborts Open5GS's UDR
		registration.Pei = r.PEI
	}
	_, err := c.send(ctx, uecmRequest(http.MethodPut, udm, r.SUPI), registration)
	// Open5GS's UDM answers so until it has read something of the UE since it started.
	if refusal, ok := errors.AsType[*nf.Refusal](err); ok && errors.Is(err, nf.ErrNotFound) && refusal.Cause == "" {
		if _, err := c.AccessData(ctx, udm, r.SUPI, r.PLMN); err != nil {
			return err
		}
		_, err = c.send(ctx, uecmRequest(http.MethodPut, udm, r.SUPI), registration)
	}
	return registrationRefusals.explain(err)
}

// PurgeAMF ends what RegisterAMF began, unless the UDM has no registration or
// that of another AMF.
func (c *Client) PurgeAMF(ctx context.Context, udm *nf.Instance, supi string, plmn nas.PLMN) error {
	if supi == "" {
		return errNoSUPI
	}
	request := uecmRequest(http.MethodPatch, udm, supi)
	request.ContentType = sbi.MediaMergePatch
	_, err := c.send(ctx, request, &model.Amf3GppAccessRegistrationModification{Guami: c.guamiIn(plmn), PurgeFlag: true})
	if errors.Is(err, nf.ErrNotFound) || hasStatus(err, http.StatusForbidden) {
		return nil
	}
	return err
}

// AccessData reads what a subscriber may do in a serving network, by default the AMF's.
func (c *Client) AccessData(ctx context.Context, udm *nf.Instance, supi string, plmn nas.PLMN) (*nf.AccessData, error) {
	if supi == "" {
		return nil, errNoSUPI
	}
	var data model.AccessAndMobilitySubscriptionData
	if err := c.getForPLMN(ctx, udm, supi, c.servingNetwork(plmn), amData, &data); errors.Is(err, errNull) {
		return nil, fmt.Errorf("%w: %w", nf.ErrUnknownSubscriber, err)
	} else if err != nil {
		return nil, accessDataRefusals.explain(err)
	}
	if data.Nssai == nil {
		data.Nssai = new(model.Nssai)
		if err := c.getForPLMN(ctx, udm, supi, c.servingNetwork(plmn), nssaiData, data.Nssai); err != nil && !isNotServed(err) {
			return nil, err
		}
	}
	access, err := data.Value(c.read)
	if err != nil {
		return nil, fmt.Errorf("am-data: %w", err)
	}
	return access, nil
}
