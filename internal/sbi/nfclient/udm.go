package nfclient

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// The resources of a subscriber that the router reads.
const (
	nssaiData     = "/nssai"
	amData        = "/am-data"
	smfSelectData = "/smf-select-data"
	smfContexts   = "/ue-context-in-smf-data"
	lcsData       = "/lcs-subscription-data"
)

// Subscription reads a subscriber's slices and DNNs. From a UDM that has no
// NSSAI to give, no slice is a default.
func (c *Client) Subscription(ctx context.Context, udm *nf.Instance, supi string) (*nf.Subscription, error) {
	if supi == "" {
		return nil, errNoSUPI
	}
	infos, err := c.snssaiInfos(ctx, udm, supi)
	if err != nil {
		return nil, err
	}
	nssai, err := c.nssai(ctx, udm, supi)
	if err != nil {
		return nil, err
	}
	if err := nssai.Normalize(c.read); err != nil {
		return nil, err
	}
	return model.NewSubscription(nssai, infos)
}

// snssaiInfos reads the DNNs of each slice. A subscriber's own entry for a
// slice takes the place of a shared one.
func (c *Client) snssaiInfos(ctx context.Context, udm *nf.Instance, supi string) (map[string]model.SnssaiInfo, error) {
	var data model.SmfSelectionSubscriptionData
	if err := c.getForPLMN(ctx, udm, supi, c.amf.PLMN, smfSelectData, &data); err != nil && !errors.Is(err, errNull) {
		return nil, err
	}
	if data.SharedSnssaiInfosID == "" {
		return data.SubscribedSnssaiInfos, nil
	}
	if err := model.CheckLength("/sharedSnssaiInfosId", data.SharedSnssaiInfosID, model.MaxNameLength); err != nil {
		return nil, err
	}
	var shared []model.SharedData
	request := udmAPI.request(http.MethodGet, udm, "/shared-data?shared-data-ids="+url.QueryEscape(data.SharedSnssaiInfosID), bySUPI(supi))
	if err := c.get(ctx, request, &shared); err != nil {
		return nil, fmt.Errorf("shared-data: %w", err)
	}
	infos := map[string]model.SnssaiInfo{}
	for _, s := range shared {
		maps.Copy(infos, s.SharedSnssaiInfos)
	}
	maps.Copy(infos, data.SubscribedSnssaiInfos)
	return infos, nil
}

// nssai returns nil if neither its own resource nor am-data has it. A passing
// failure is an error, lest a subscription without defaults be cached.
func (c *Client) nssai(ctx context.Context, udm *nf.Instance, supi string) (*model.Nssai, error) {
	var nssai model.Nssai
	switch err := c.getForPLMN(ctx, udm, supi, c.amf.PLMN, nssaiData, &nssai); {
	case err != nil && !isNotServed(err):
		return nil, err
	case len(nssai.DefaultSingleNssais)+len(nssai.SingleNssais) > 0:
		return &nssai, nil
	}
	var data model.AccessAndMobilitySubscriptionData
	if err := c.getForPLMN(ctx, udm, supi, c.amf.PLMN, amData, &data); err != nil && !isNotServed(err) {
		return nil, err
	}
	return data.Nssai, nil
}

// isNotServed reports the answers to a resource that a UDM does not have.
// Open5GS gives 400.
func isNotServed(err error) bool {
	return errors.Is(err, errNull) || hasStatus(err, http.StatusBadRequest, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusNotImplemented)
}

// PRUType reads whether the subscriber is a positioning reference unit.
func (c *Client) PRUType(ctx context.Context, udm *nf.Instance, supi string) (nf.PRUType, error) {
	var data model.LcsSubscriptionData
	if err := c.get(ctx, c.udmRequest(http.MethodGet, udm, supi, lcsData), &data); err != nil && !isNotServed(err) {
		return "", err
	}
	return data.PruInd, nil
}

// StoredSMFs reads which SMFs hold the subscriber's sessions.
func (c *Client) StoredSMFs(ctx context.Context, udm *nf.Instance, supi string) ([]nf.StoredSMF, error) {
	if supi == "" {
		return nil, errNoSUPI
	}
	var data model.UeContextInSmfData
	err := c.get(ctx, c.udmRequest(http.MethodGet, udm, supi, smfContexts), &data)
	if err != nil && !hasStatus(err, http.StatusNotFound) && !errors.Is(err, errNull) {
		return nil, err
	}
	for id, session := range data.PduSessions {
		if err := session.SingleNssai.Normalize(c.read, fmt.Sprintf("/pduSessions/%.8s/singleNssai", id), false); err != nil {
			return nil, err
		}
	}
	return data.Value()
}

// SubscribeToChanges asks to be told when what Subscription and StoredSMFs read changes.
func (c *Client) SubscribeToChanges(ctx context.Context, udm *nf.Instance, supi string) (uri string, err error) {
	if supi == "" {
		return "", errNoSUPI
	}
	notificationURI, err := c.callbackURI(ctx, nf.SDMCallback, nf.UEID(supi))
	if err != nil {
		return "", err
	}
	subscription := &model.SdmSubscription{
		NfInstanceID:      c.amf.InstanceID,
		CallbackReference: notificationURI,
		PlmnID:            &c.guami.PlmnID,
	}
	for _, resource := range []string{amData, smfSelectData, smfContexts} {
		subscription.MonitoredResourceURIs = append(subscription.MonitoredResourceURIs, c.udmRequest(http.MethodGet, udm, supi, resource).URL)
	}
	response, err := c.send(ctx, c.udmRequest(http.MethodPost, udm, supi, "/sdm-subscriptions"), subscription)
	if err != nil {
		return "", err
	}
	// A Location that lacks the subscription's ID cannot be deleted.
	var made model.SdmSubscription
	if _, err := decode(&response, &made); err == nil && made.SubscriptionID != "" && udm.Source != nf.Delegated {
		if id := "/" + model.Segment(made.SubscriptionID); !strings.HasSuffix(response.RawLocation, id) {
			response.RawLocation = response.URL + id
		}
	}
	return c.created(ctx, udmAPI, &response, c.UnsubscribeFromChanges)
}

// UnsubscribeFromChanges ends a subscription, if it still exists.
func (c *Client) UnsubscribeFromChanges(ctx context.Context, uri string) error {
	return c.remove(ctx, udmAPI.resource(http.MethodDelete, uri))
}

// Acknowledge passes on a UE's acknowledgement, both whole and, for UDMs before
// Release 17, as its MAC.
func (c *Client) Acknowledge(ctx context.Context, udm *nf.Instance, ack nf.Acknowledgement) error {
	if ack.SUPI == "" {
		return errNoSUPI
	}
	const header, macLength = 1, 16
	var mac, resource string
	if len(ack.Container) >= header+macLength {
		mac = hex.EncodeToString(ack.Container[header:][:macLength])
	}
	info := &model.AcknowledgeInfo{ProvisioningTime: ack.ProvisioningTime.UTC()}
	if ack.Type == nas.SOR {
		resource, info.SorMacIue, info.SorTransparentContainer = "/sor-ack", mac, ack.Container
	} else {
		resource, info.UpuMacIue, info.UpuTransparentContainer = "/upu-ack", mac, ack.Container
	}
	_, err := c.send(ctx, c.udmRequest(http.MethodPut, udm, ack.SUPI, amData+resource), info)
	return err
}
