package node

import (
	"context"
	"errors"
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// CallbackPattern is what [Node.Handler] serves below the callback URL, as a
// pattern of [http.ServeMux], and also [model.Signed].
const CallbackPattern = model.DeregistrationPath

// callbackURI names no node, since any can answer.
func (n *Node) callbackURI(supi string) (string, error) {
	return n.options.Signer.URI(n.ctx, model.NewAMFRoot(n.options.CallbackURL), nf.DeregistrationCallback, nf.UEID(supi))
}

// gavePlainCallback reports whether the UE's UDM was given a URI without a signature.
func (n *Node) gavePlainCallback(ctx context.Context, id nf.UEID, _ nf.Callback) (bool, error) {
	record, err := n.store.Load(ctx, id)
	return record != nil && record.Authenticated() && !record.SignedCallback, err
}

// Handler takes the UDM's deregistration notices (TS 29.503 5.3.2.3), for the UEs of all nodes.
func (n *Node) Handler() http.Handler {
	serve := func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost {
			w.Header().Set("Allow", http.MethodPost)
			sbi.WriteProblem(w, sbi.NewProblem(http.StatusMethodNotAllowed, "", "a deregistration notice is a POST"))
		} else if problem := n.takeNotice(r); problem != nil {
			sbi.WriteProblem(w, problem)
		} else {
			w.WriteHeader(http.StatusNoContent)
		}
	}
	mux := http.NewServeMux()
	mux.HandleFunc(CallbackPattern, serve)
	mux.HandleFunc(model.Signed(CallbackPattern), serve)
	return mux
}

var errNoticeNotTaken = sbi.NewProblem(http.StatusServiceUnavailable, "", "the store or the router did not answer")

func (n *Node) takeNotice(r *http.Request) *sbi.ProblemDetails {
	id := nf.UEID(r.PathValue("supi"))
	switch err := n.options.Signer.Admit(r, nf.DeregistrationCallback, id, n.gavePlainCallback); {
	case errors.Is(err, callback.ErrUnknown):
		return callback.ErrUnknown
	case err != nil:
		return errNoticeNotTaken
	}
	body, problem := sbi.ReadBody(r)
	if problem != nil {
		return problem
	}
	var data model.DeregistrationData
	if err := model.Decode(body.JSON, &data); err != nil {
		return sbi.NewProblem(http.StatusBadRequest, "INVALID_MSG_FORMAT", err.Error())
	}
	notice, err := data.Value()
	if err != nil {
		return sbi.NewProblem(http.StatusBadRequest, "MANDATORY_IE_INCORRECT", err.Error())
	}
	var known bool
	if notice.Access == nas.Access3GPP {
		known, err = n.deregister(id, gmm.ReasonOf(notice.Reason))
	}
	switch {
	case err != nil:
		return errNoticeNotTaken
	case !known:
		return sbi.NewProblem(http.StatusNotFound, "CONTEXT_NOT_FOUND", "the UE is not registered here over that access")
	}
	return nil
}
