package node

import (
	"net/http"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// CallbackPattern is what [Node.Handler] serves below the callback URL, as a
// pattern of [http.ServeMux]. UDMs keep these URIs across upgrades.
const CallbackPattern = callbackPrefix + "{supi}" + callbackSuffix

const (
	callbackPrefix = "/namf-callback/v1/ue-contexts/"
	callbackSuffix = "/deregistration"
)

// callbackURI names no node, since any can answer.
func (n *Node) callbackURI(supi string) string {
	return string(model.NewAMFRoot(n.options.CallbackURL)) + callbackPrefix + model.Segment(supi) + callbackSuffix
}

// Handler takes the UDM's deregistration notices (TS 29.503 5.3.2.3), for the UEs of all nodes.
func (n *Node) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc(CallbackPattern, func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost {
			w.Header().Set("Allow", http.MethodPost)
			sbi.WriteProblem(w, sbi.NewProblem(http.StatusMethodNotAllowed, "", "a deregistration notice is a POST"))
		} else if problem := n.takeNotice(r); problem != nil {
			sbi.WriteProblem(w, problem)
		} else {
			w.WriteHeader(http.StatusNoContent)
		}
	})
	return mux
}

func (n *Node) takeNotice(r *http.Request) *sbi.ProblemDetails {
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
		known, err = n.deregister(nf.UEID(r.PathValue("supi")), gmm.ReasonOf(notice.Reason))
	}
	switch {
	case err != nil:
		return sbi.NewProblem(http.StatusServiceUnavailable, "", "the store or the router did not answer")
	case !known:
		return sbi.NewProblem(http.StatusNotFound, "CONTEXT_NOT_FOUND", "the UE is not registered here over that access")
	}
	return nil
}
