package sim

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const amPolicies = model.NpcfAMPolicyControl + "/policies"

// DNNReplacement is the DNNs that a PCF wants to be asked about, and its answer.
// The zero value replaces none.
type DNNReplacement struct {
	nf.SMFSelectionTrigger
	With nas.DNN
}

// PCF serves Npcf_AMPolicyControl, with one association for each SUPI, and sends UE policies.
type PCF struct {
	*Server
	replacement  atomic.Pointer[DNNReplacement]
	associations table[nf.UEID, callback]
}

// StartPCF returns a PCF that is listening.
func StartPCF(o Options) (*PCF, error) {
	pcf := new(PCF)
	server, listener, err := newServer(nf.PCF, o, pcf)
	if err != nil {
		return nil, err
	}
	pcf.Server = server
	pcf.replacement.Store(new(DNNReplacement))
	pcf.serveNotifications()
	pcf.route("POST "+amPolicies, "CreateAMPolicy", withJSON(pcf.associate))
	pcf.route("POST "+amPolicies+"/{id}/update", "UpdateAMPolicy", withJSON(pcf.selectDNN))
	pcf.route("DELETE "+amPolicies+"/{id}", "DeleteAMPolicy", func(r *request) reply {
		id := associationOf(r)
		return pcf.associations.remove(r.UE, func(c callback) bool { return c.id == id })
	})
	return pcf, pcf.serve(listener)
}

// SendUEPolicy subscribes to a UE's policy messages, sends it a command, and returns its answer.
func (pcf *PCF) SendUEPolicy(ctx context.Context, ue nf.UEID) (Message, error) {
	t := nf.Transfer{UE: ue, PayloadType: nas.UEPolicy, Payload: payload.UEPolicyCommand}
	return pcf.askSubscribed(ctx, nf.ClassUPDP, t, func(m *Message) bool { return m.Type == nas.UEPolicy })
}

// ReplaceDNNs arms new associations, and tells the router for each that exists.
func (pcf *PCF) ReplaceDNNs(ctx context.Context, replacement DNNReplacement) (err error) {
	pcf.replacement.Store(&replacement)
	for ue, association := range pcf.associations.snapshot() {
		update := &model.PolicyUpdate{ResourceURI: pcf.uriOf(association), Triggers: []string{"LOC_CH"}}
		if update.SmfSelInfo = replacement.smfSelectionData(); update.SmfSelInfo != nil {
			update.Triggers = append(update.Triggers, model.SMFSelectionChange)
		}
		err = errors.Join(err, pcf.notify(ctx, call{operation: "AMPolicyUpdateNotify", uri: association.uri + "/update", ue: ue, message: message{json: update}}))
	}
	return err
}

// Terminate asks the router to delete a UE's association.
func (pcf *PCF) Terminate(ctx context.Context, ue nf.UEID) error {
	association, ok := pcf.associations.get(ue)
	if !ok {
		return fmt.Errorf("the UE has no AM policy association: %w", ErrNoContext)
	}
	data := &model.TerminationNotification{ResourceURI: pcf.uriOf(association), Cause: "UNSPECIFIED"}
	return pcf.notify(ctx, call{operation: "AMPolicyTerminateNotify", uri: association.uri + "/terminate", ue: ue, message: message{json: data}})
}

// Resources lists the AM policy associations.
func (pcf *PCF) Resources() []Resource {
	return pcf.associations.resources(func(ue nf.UEID, _ callback) Resource { return Resource{Kind: "am_policy", UE: ue} })
}

func (pcf *PCF) forget() { pcf.associations.clear() }

func (pcf *PCF) uriOf(association callback) string {
	return pcf.URL() + amPolicies + "/" + model.Segment(association.id)
}

// associationOf returns the ID in a request's path, and notes the UE that it ends in.
func associationOf(r *request) string {
	id := r.http.PathValue("id")
	_, supi, _ := strings.Cut(id, "_")
	r.UE = nf.UEID(supi)
	return id
}

func (pcf *PCF) associate(r *request, data *model.PolicyAssociationRequest) reply {
	r.UE = nf.UEID(data.Supi)
	association := callback{id: uuid.NewString() + "_" + data.Supi, uri: data.NotificationURI}
	if _, ok := pcf.associations.put(r.UE, association, pcf.options.Capacity); !ok {
		return full()
	}
	policy := &model.PolicyAssociation{SuppFeat: model.DNNReplacementControl, SmfSelInfo: pcf.replacement.Load().smfSelectionData()}
	if policy.SmfSelInfo != nil {
		policy.Triggers = []string{model.SMFSelectionChange}
	}
	rp := answer(http.StatusCreated, policy)
	rp.location = pcf.uriOf(association)
	return rp
}

func (pcf *PCF) selectDNN(r *request, data *model.PolicyAssociationUpdateRequest) reply {
	id := associationOf(r)
	association, _ := pcf.associations.get(r.UE)
	if association.id != id {
		return notFound()
	}
	update := &model.PolicyUpdate{ResourceURI: pcf.uriOf(association)}
	if dnn := pcf.replacement.Load().With; dnn != "" && slices.Contains(data.Triggers, model.SMFSelectionChange) {
		update.SmfSelInfo = &model.SmfSelectionData{Dnn: dnn}
	}
	return answer(http.StatusOK, update)
}

// smfSelectionData returns nil if no DNN is to be asked about.
func (d *DNNReplacement) smfSelectionData() *model.SmfSelectionData {
	if !d.UnsupportedDNN && len(d.Candidates) == 0 {
		return nil
	}
	data := &model.SmfSelectionData{UnsuppDnn: d.UnsupportedDNN, Candidates: map[string]*model.CandidateForReplacement{}}
	for _, c := range d.Candidates {
		data.Candidates[c.SNSSAI.String()] = &model.CandidateForReplacement{Snssai: model.NewSnssai(c.SNSSAI), Dnns: c.DNNs}
	}
	return data
}
