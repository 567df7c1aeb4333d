package nfclient

import (
	"context"
	"net/http"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// CreateAMPolicy makes the UE's AM policy association, for the access that it
// uses. It gives no GUAMI: free5GC would answer one with an AMFStatusChangeSubscribe,
// which the router does not serve, for each UE anew.
func (c *Client) CreateAMPolicy(ctx context.Context, pcf *nf.Instance, ue nf.Subscriber) (nf.AMPolicy, error) {
	if ue.SUPI == "" {
		return nf.AMPolicy{}, errNoSUPI
	}
	notificationURI, err := c.callbackURI(ctx, nf.AMPolicyCallback, ue.ID())
	if err != nil {
		return nf.AMPolicy{}, err
	}
	request := pcfAPI.create(pcf, "/policies", bySUPI(ue.SUPI))
	request.Urgent = ue.Priority
	response, err := c.send(ctx, request, &model.PolicyAssociationRequest{
		NotificationURI: notificationURI,
		Supi:            ue.SUPI,
		Pei:             ue.PEI,
		Gpsi:            ue.GPSI,
		AccessType:      model.NewAccessType(ue.Access),
		RatType:         model.NewRatType(&ue),
		UserLoc:         model.NewUserLocation(c.amf.PLMN, &ue),
		ServingPlmn:     &c.guami.PlmnID,
		SuppFeat:        model.DNNReplacementControl,
	})
	if err != nil {
		return nf.AMPolicy{}, err
	}
	uri, err := c.created(ctx, pcfAPI, &response, c.DeleteAMPolicy)
	if err != nil {
		return nf.AMPolicy{}, err
	}
	trigger, err := armedTrigger(c.read, &response)
	if err != nil {
		// The caller will not learn of the association. If this fails too, the
		// first error is still the one to report.
		_ = c.DeleteAMPolicy(ctx, uri)
		return nf.AMPolicy{}, err
	}
	return nf.AMPolicy{PCF: pcf.ID, URI: uri, Trigger: trigger}, nil
}

func armedTrigger(read *lenient.Reader, response *sbi.Response) (nf.SMFSelectionTrigger, error) {
	var association model.PolicyAssociation
	if _, err := decode(response, &association); err != nil || !slices.Contains(association.Triggers, model.SMFSelectionChange) {
		return nf.SMFSelectionTrigger{}, err
	}
	trigger, err := association.SmfSelInfo.Trigger(read)
	if err != nil {
		return nf.SMFSelectionTrigger{}, unusable(response, err)
	}
	return trigger, nil
}

// DeleteAMPolicy ends an association, if it still exists.
func (c *Client) DeleteAMPolicy(ctx context.Context, uri string) error {
	return c.remove(ctx, pcfAPI.resource(http.MethodDelete, uri))
}

// ReplaceDNN returns the DNN that the PCF selects, or "" if it selects none.
func (c *Client) ReplaceDNN(ctx context.Context, policy nf.AMPolicy, question nf.DNNQuestion) (nas.DNN, error) {
	request := pcfAPI.resource(http.MethodPost, policy.URI+"/update")
	request.NFID = policy.PCF
	response, err := c.send(ctx, request, &model.PolicyAssociationUpdateRequest{
		Triggers: []string{model.SMFSelectionChange},
		SmfSelInfo: &model.SmfSelectionData{
			Snssai:        model.NewSnssai(question.SNSSAI),
			MappingSnssai: model.NewSnssai(question.MappedSNSSAI),
			Dnn:           question.DNN,
		},
	})
	if err != nil {
		return "", err
	}
	var update model.PolicyUpdate
	if _, err := decode(&response, &update); err != nil || update.SmfSelInfo == nil || update.SmfSelInfo.Dnn == nas.WildcardDNN {
		return "", err
	}
	if err := model.CheckLength("/smfSelInfo/dnn", update.SmfSelInfo.Dnn, model.MaxDNNLength); err != nil {
		return "", unusable(&response, err)
	}
	return update.SmfSelInfo.Dnn, nil
}
