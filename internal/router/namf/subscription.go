package namf

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

func (h *handler) subscribe(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	var data model.UeN1N2InfoSubscriptionCreateData
	request, err := read(r, &data)
	if err != nil {
		return err
	}
	if why := h.foreignSubscription(&data); why != nil {
		return h.passOn(w, r, request, why)
	}
	data.N1NotifyCallbackURI, data.N2NotifyCallbackURI = h.callback(r, data.N1NotifyCallbackURI), h.callback(r, data.N2NotifyCallbackURI)
	if err := h.checkSubscription(r.Context(), &data); err != nil {
		return err
	}
	id, err := h.relay.Subscribe(r.Context(), ue, nf.N1N2Subscription{
		Subscriber: data.NfID,
		N1Class:    data.N1MessageClass, N1URI: data.N1NotifyCallbackURI,
		N2Class: data.N2InformationClass, N2URI: data.N2NotifyCallbackURI,
	})
	if err != nil {
		return err
	}
	w.Header().Set("Location", h.root.Subscription(ue, id))
	sbi.WriteJSON(w, http.StatusCreated, model.UeN1N2InfoSubscriptionCreatedData{N1N2NotifySubscriptionID: id})
	return nil
}

// foreignSubscription returns an error for a class that the router never
// notifies. SM and SMS are such: they have operations of their own.
func (h *handler) foreignSubscription(data *model.UeN1N2InfoSubscriptionCreateData) error {
	if class := data.N1MessageClass; class != "" {
		if payload, ours := h.Classes.PayloadType(class); !ours || payload == nas.N1SM || payload == nas.SMS {
			return foreignClass("/n1MessageClass", class)
		}
	}
	if class := data.N2InformationClass; class != "" && class != nf.N2NRPPa {
		return foreignClass("/n2InformationClass", class)
	}
	return nil
}

func (h *handler) checkSubscription(ctx context.Context, data *model.UeN1N2InfoSubscriptionCreateData) error {
	switch {
	case data.N1MessageClass == "" && (data.N1NotifyCallbackURI != "" || data.N2InformationClass == ""):
		return model.Missing("/n1MessageClass")
	case data.N2InformationClass == "" && data.N2NotifyCallbackURI != "":
		return model.Missing("/n2InformationClass")
	}
	err := model.CheckLength("/nfId", data.NfID, model.MaxNameLength)
	if data.N1MessageClass == nf.ClassUPDP {
		err = cmp.Or(err, h.checkCallback(ctx, nf.PCF, "/n1NotifyCallbackUri", data.N1NotifyCallbackURI))
	} else if data.N1MessageClass != "" {
		err = cmp.Or(err, h.checkCallback(ctx, nf.LMF, "/n1NotifyCallbackUri", data.N1NotifyCallbackURI))
	}
	if err == nil && data.N2InformationClass != "" {
		err = h.checkCallback(ctx, nf.LMF, "/n2NotifyCallbackUri", data.N2NotifyCallbackURI)
	}
	return err
}

func (h *handler) checkCallback(ctx context.Context, to nf.Type, field, uri string) error {
	if uri == "" {
		return model.Missing(field)
	}
	if err := model.CheckLength(field, uri, model.MaxURILength); err != nil {
		return err
	}
	if _, err := sbi.Origin(uri); err != nil {
		return model.Incorrect(field, "%v", err)
	}
	if h.CheckCallback == nil {
		return nil
	}
	if err := h.CheckCallback(ctx, string(to), uri); err != nil {
		return fieldProblem(http.StatusForbidden, "", &model.FieldError{Field: field, Reason: err.Error()})
	}
	return nil
}

func (h *handler) unsubscribe(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
	id := r.PathValue("subscriptionId")
	if err := model.CheckLength("{subscriptionId}", id, model.MaxNameLength); err != nil {
		return err
	}
	err := h.relay.Unsubscribe(r.Context(), ue, id)
	if errors.Is(err, relay.ErrUnknownSubscription) || errors.Is(err, relay.ErrUnknownUE) {
		return h.passOn(w, r, message{}, err) // the fallback may have made it
	}
	return acknowledge(w, err)
}

// acknowledge answers 204 unless there is an error.
func acknowledge(w http.ResponseWriter, err error) error {
	if err == nil {
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
