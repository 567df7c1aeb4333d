package namf

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// smContextStatus acknowledges a notification about a context that is gone, too.
func (h *handler) smContextStatus(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	id, idErr := strconv.ParseUint(r.PathValue("pduSessionId"), 10, 8)
	generation, generationErr := strconv.ParseUint(r.PathValue("generation"), 16, 64)
	if idErr != nil || generationErr != nil || !nas.PDUSessionID(id).Valid() {
		return errNoSuchResource
	}
	var data model.SmContextStatusNotification
	if _, err := read(r, &data); err != nil {
		return err
	}
	info := data.StatusInfo
	if info.ResourceStatus == "" {
		return model.Missing("/statusInfo/resourceStatus")
	}
	if err := model.CheckLength("/statusInfo/cause", info.Cause, model.MaxNameLength); err != nil {
		return err
	}
	err := h.relay.SMContextStatus(r.Context(), nf.SMContextStatus{
		Key:      nf.SessionKey{UE: ue, ID: nas.PDUSessionID(id), Generation: generation},
		Released: info.ResourceStatus == model.Released || info.ResourceStatus == model.Transferred,
		Cause:    info.Cause,
	})
	if errors.Is(err, relay.ErrUnknownUE) {
		err = nil
	}
	return acknowledge(w, err)
}

func (h *handler) uavNotification(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	var data model.AuthNotification
	request, err := read(r, &data)
	if err != nil {
		return err
	}
	switch data.NotifType {
	case model.Reauth, model.UpdateAuth, model.Revoke:
	case "":
		return model.Missing("/notifType")
	default:
		return model.Incorrect("/notifType", "%.32q is none of %s, %s and %s", data.NotifType, model.Reauth, model.UpdateAuth, model.Revoke)
	}
	content := model.UAVAuthResponse{
		ServiceLevelID: data.ServiceLevelID, NotifyCorrID: data.NotifyCorrID, AuthContainer: data.AuthContainer, AuthMsg: data.AuthMsg,
	}
	answer, err := content.Value(request.Body)
	if err != nil {
		return err
	}
	return acknowledge(w, h.relay.UAVNotification(r.Context(), nf.UAVNotification{UE: ue, Revoked: data.NotifType == model.Revoke, UAVAnswer: answer}))
}

func (h *handler) sdmChange(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	var data model.ModificationNotification
	if _, err := read(r, &data); err != nil {
		return err
	}
	if len(data.NotifyItems) == 0 {
		return model.Missing("/notifyItems")
	}
	return acknowledge(w, h.relay.SubscriptionChanged(r.Context(), ue))
}

// amPolicyUpdate tells the relay only of an update that concerns DNN
// replacement. A member that is absent stays as it was; null removes it.
func (h *handler) amPolicyUpdate(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	var data model.PolicyUpdate
	request, err := read(r, &data)
	if err != nil {
		return err
	}
	var given struct{ Triggers, SmfSelInfo json.RawMessage }
	if err := model.Decode(request.JSON, &given); err != nil {
		return unreadable(err)
	}
	var trigger nf.SMFSelectionTrigger
	switch {
	case given.Triggers != nil && !slices.Contains(data.Triggers, model.SMFSelectionChange): // disarmed
	case given.SmfSelInfo == nil:
		return acknowledge(w, nil)
	default:
		if trigger, err = data.SmfSelInfo.Trigger(h.Lenient); err != nil {
			return model.Incorrect("/smfSelInfo/candidates", "%v", err)
		}
	}
	return acknowledge(w, h.relay.AMPolicyUpdated(r.Context(), ue, trigger))
}

func (h *handler) amPolicyTerminate(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	var data model.TerminationNotification
	if _, err := read(r, &data); err != nil {
		return err
	}
	if data.ResourceURI == "" {
		return model.Missing("/resourceUri")
	}
	return acknowledge(w, h.relay.AMPolicyTerminated(r.Context(), ue))
}
