package sim

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

const (
	smContexts      = model.NsmfPDUSession + "/sm-contexts"
	createOperation = "CreateSMContext"
	updateOperation = "UpdateSMContext"
)

// ErrNoContext is the error of a procedure for a UE or session that the NF does not know.
var ErrNoContext = errors.New("the NF has no such context")

// SMFPolicy is how an SMF treats sessions. With the zero value it accepts them,
// after its 201, and names them by UUIDs.
type SMFPolicy struct {
	// AcceptFirst has the accept delivered before the create is answered.
	AcceptFirst bool
	// AcceptDelay is the time from the answer to the accept.
	AcceptDelay time.Duration
	// CounterReferences numbers the contexts as Open5GS does: from 1 up to the SMF's
	// capacity, then with the numbers that have been free longest, and from 1 again after a restart.
	CounterReferences bool
	// Reject refuses requests for establishment and modification with that cause.
	Reject nas.SMCause
	// RejectLate sends an establishment's reject as a transfer, after a 201.
	RejectLate bool
	// EchoData sends MO data back as MT data.
	EchoData bool
}

// SMState is how far a session has come.
type SMState string

// The states of an SM context.
const (
	Authenticating SMState = "authenticating"
	Active         SMState = "active"
	Releasing      SMState = "releasing"
)

// SMContext is a session at an SMF.
type SMContext struct {
	UE        nf.UEID
	Session   nas.PDUSessionID
	Reference nf.Reference
	State     SMState

	SNSSAI           nas.SNSSAI
	DNN              nas.DNN
	Address          netip.Addr
	SSCMode          uint8
	OldSession       nas.PDUSessionID // the one that it replaces
	Emergency        bool
	ControlPlaneOnly bool

	Access      nas.Access
	MultiAccess bool
	UserPlane   nf.UserPlaneState
	Handover    nf.HandoverState
	// Modifications counts those that the UE has completed.
	Modifications int
}

type smContext struct {
	SMContext
	id        string // the last segment of the reference
	statusURI string
	request   nas.SMHeader // of the establishment, which its accept answers
	// A release ends when both the UE and the RAN have confirmed it.
	awaitsUE, awaitsRAN bool
}

type sessionKey struct {
	ue nf.UEID
	id nas.PDUSessionID
}

// SMF serves Nsmf_PDUSession. It has no timers: a context lasts until a
// procedure ends it, so one that the router loses stays to be seen.
type SMF struct {
	*Server

	mu       sync.Mutex
	policy   SMFPolicy
	byID     map[string]*smContext
	byKey    map[sessionKey]*smContext
	made     uint64
	replaced int
	freed    []string // numbers, the longest free first
}

// StartSMF returns an SMF that is listening.
func StartSMF(o Options, policy SMFPolicy) (*SMF, error) {
	smf := &SMF{policy: policy}
	server, listener, err := newServer(nf.SMF, o, smf)
	if err != nil {
		return nil, err
	}
	smf.Server = server
	smf.route("POST "+smContexts, createOperation, withJSON(smf.create))
	smf.route("POST "+smContexts+"/{id}/modify", updateOperation, withContext(smf, smf.update))
	smf.route("POST "+smContexts+"/{id}/release", "ReleaseSMContext", withContext(smf, smf.release))
	smf.route("POST "+smContexts+"/{id}/send-mo-data", "SendMOData", withContext(smf, smf.moData))
	return smf, smf.serve(listener)
}

// withContext makes an operation of one that works on an SM context, under the lock.
func withContext[T any](smf *SMF, serve func(*request, *smContext, *T) reply) func(*request) reply {
	return withJSON(func(r *request, data *T) reply {
		smf.mu.Lock()
		defer smf.mu.Unlock()
		if r.ctx.Err() != nil { // a restart must not inherit it
			return reply{}
		}
		c := smf.byID[r.http.PathValue("id")]
		if c == nil && r.Operation == updateOperation { // whose errors have a type of their own
			return smError(http.StatusNotFound, contextNotFound, nil)
		} else if c == nil {
			return notFound()
		}
		r.UE, r.Session = c.UE, c.Session
		return serve(r, c, data)
	})
}

// SetPolicy changes how the SMF treats requests from now on.
func (smf *SMF) SetPolicy(policy SMFPolicy) {
	smf.mu.Lock()
	defer smf.mu.Unlock()
	smf.policy = policy
}

// Contexts lists the SM contexts, by UE and session.
func (smf *SMF) Contexts() []SMContext {
	smf.mu.Lock()
	contexts := make([]SMContext, 0, len(smf.byID))
	for _, c := range smf.byID {
		contexts = append(contexts, c.SMContext)
	}
	smf.mu.Unlock()
	slices.SortFunc(contexts, func(a, b SMContext) int { return cmp.Or(cmp.Compare(a.UE, b.UE), cmp.Compare(a.Session, b.Session)) })
	return contexts
}

// Context returns the SM context of a session.
func (smf *SMF) Context(ue nf.UEID, session nas.PDUSessionID) (SMContext, bool) {
	smf.mu.Lock()
	defer smf.mu.Unlock()
	if c := smf.byKey[sessionKey{ue, session}]; c != nil {
		return c.SMContext, true
	}
	return SMContext{}, false
}

// Replaced counts, since the last start, the contexts that were still there
// when a create named their UE and session. Each is a release that did not come.
func (smf *SMF) Replaced() int {
	smf.mu.Lock()
	defer smf.mu.Unlock()
	return smf.replaced
}

// Resources lists the SM contexts.
func (smf *SMF) Resources() (resources []Resource) {
	for _, c := range smf.Contexts() {
		resources = append(resources, Resource{Kind: "sm_context", UE: c.UE, Session: c.Session, State: string(c.State)})
	}
	return resources
}

func (smf *SMF) forget() {
	smf.mu.Lock()
	defer smf.mu.Unlock()
	smf.byID, smf.byKey, smf.made, smf.replaced = map[string]*smContext{}, map[sessionKey]*smContext{}, 0, 0
	smf.freed = nil
}

// add names and stores a context, and returns the one that it replaces (TS 29.502 5.2.2.2.1).
func (smf *SMF) add(c *smContext) (old *smContext) {
	key := sessionKey{c.UE, c.Session}
	if old = smf.byKey[key]; old != nil {
		smf.remove(old)
		smf.replaced++
	}
	smf.made++
	switch {
	case !smf.countsReferences():
		c.id = smf.dialect().referencePrefix + uuid.NewString()
	case smf.made > uint64(smf.options.Capacity) && len(smf.freed) > 0:
		c.id, smf.freed = smf.freed[0], smf.freed[1:]
	default:
		c.id = strconv.FormatUint(smf.made, 10)
	}
	c.Reference = nf.Reference(smf.URL() + smContexts + "/" + c.id)
	c.Address = netip.AddrFrom4([4]byte{10, byte(smf.made >> 16), byte(smf.made >> 8), byte(smf.made)})
	smf.byID[c.id], smf.byKey[key] = c, c
	return old
}

func (smf *SMF) remove(c *smContext) {
	if smf.byID[c.id] == c {
		delete(smf.byID, c.id)
		delete(smf.byKey, sessionKey{c.UE, c.Session})
		if smf.countsReferences() {
			smf.freed = append(smf.freed, c.id)
		}
	}
}

func (smf *SMF) countsReferences() bool {
	return smf.policy.CounterReferences || smf.dialect().counterReferences
}

// end removes a context, and returns the work of telling the router.
func (smf *SMF) end(c *smContext) func(context.Context) {
	smf.remove(c)
	return func(ctx context.Context) { _ = smf.notifyReleased(ctx, c) } // the hook has seen any failure
}

func (smf *SMF) notifyReleased(ctx context.Context, c *smContext) error {
	status := &model.SmContextStatusNotification{StatusInfo: model.StatusInfo{ResourceStatus: model.Released}}
	return smf.notify(ctx, call{operation: "SMContextStatusNotify", uri: c.statusURI, ue: c.UE, session: c.Session, message: message{json: status}})
}

// transfer returns the transfer of a 5GSM message, N2 information, or both.
func (c *smContext) transfer(m payload.SM, n2 nf.N2Type) nf.Transfer {
	t := nf.Transfer{UE: c.UE, Session: c.Session, SNSSAI: c.SNSSAI, N2: payload.N2(n2)}
	if m.MessageType != 0 {
		m.PDUSessionID = c.Session
		t.PayloadType, t.Payload = nas.N1SM, m.Encode()
	}
	return t
}

// ifActive returns n2 if the RAN has resources for the session.
func (c *smContext) ifActive(n2 nf.N2Type) nf.N2Type {
	if c.UserPlane == nf.Deactivated {
		return ""
	}
	return n2
}

// sends returns the work of a transfer. The hook sees any failure.
func (s *Server) sends(transfers ...nf.Transfer) func(context.Context) {
	return func(ctx context.Context) {
		for _, t := range transfers {
			if s.followUp(ctx, t) != nil {
				return
			}
		}
	}
}
