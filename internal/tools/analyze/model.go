package analyze

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Kind names a procedure.
type Kind string

// The procedures.
const (
	Registration         Kind = "registration"
	Deregistration       Kind = "deregistration"
	ServiceRequest       Kind = "service_request"
	Paging               Kind = "paging"
	SessionEstablishment Kind = "session_establishment"
	SessionModification  Kind = "session_modification"
	SessionRelease       Kind = "session_release"
	Handover             Kind = "handover"
	PathSwitch           Kind = "path_switch"
	NGSetup              Kind = "ng_setup"
	RANUpdate            Kind = "ran_configuration_update"

	// These are steps of the others, or complaints, and are listed when they fail.
	Authentication  Kind = "authentication"
	SecurityMode    Kind = "security_mode"
	ContextSetup    Kind = "context_setup"
	ResourceSetup   Kind = "session_resource_setup"
	PayloadTransfer Kind = "payload_transfer"
	Status          Kind = "status"
	ErrorIndication Kind = "error_indication"
)

var kindWords = strings.NewReplacer("ng_setup", "NG Setup", "ran_", "RAN ", "_", " ")

func (k Kind) words() string { return kindWords.Replace(string(k)) }

// Outcome is how a procedure ended.
type Outcome string

// The outcomes.
const (
	Accepted   Outcome = "accepted"
	Rejected   Outcome = "rejected"
	Unanswered Outcome = "unanswered"
	Unreadable Outcome = "unreadable" // what may be its answer is ciphered
	Cancelled  Outcome = "cancelled"
)

var outcomes = []Outcome{Accepted, Rejected, Unanswered, Unreadable, Cancelled}

func (o Outcome) failed() bool { return o == Rejected || o == Unanswered }

// Cause is a cause of any of the three protocols.
type Cause struct {
	Number uint8  `json:"cause"`      // for NGAP, within the group that the name begins with
	Type   string `json:"cause_type"` // 5gmm, 5gsm or ngap
	Name   string `json:"cause_name,omitempty"`
}

func mmCause(c nas.Cause) *Cause   { return causeIfAny(c != 0, Cause{uint8(c), "5gmm", c.Name()}) }
func smCause(c nas.SMCause) *Cause { return causeIfAny(c != 0, Cause{uint8(c), "5gsm", c.Name()}) }
func n2Cause(c ngap.Cause) *Cause  { return causeIfAny(c != 0, Cause{c.Value(), "ngap", c.String()}) }

func causeIfAny(present bool, c Cause) *Cause {
	if !present {
		return nil
	}
	return &c
}

func (c *Cause) text() string {
	switch {
	case c == nil:
		return ""
	case c.Type == "ngap":
		return "NGAP cause " + c.Name
	}
	return join(" ", fmt.Sprintf("%s #%d", strings.ToUpper(c.Type), c.Number), c.Name)
}

// Procedure is a request with its end.
type Procedure struct {
	Kind    Kind    `json:"procedure"`
	Outcome Outcome `json:"outcome"`
	*Cause
	// Frames holds the request's and the answer's, as far as the capture has them.
	Frames  []int         `json:"frames"`
	Time    time.Time     `json:"time"`
	Took    time.Duration `json:"took_ns,omitempty"`
	Repeats int           `json:"repeats,omitempty"` // of the request

	Request string `json:"request,omitempty"` // what was asked, in words
	Answer  string `json:"answer,omitempty"`  // the name of the message that ended it

	// The slice and DNN are those that an accept gave, or else those asked for.
	Session nas.PDUSessionID `json:"pdu_session_id,omitempty"`
	SNSSAI  nas.SNSSAI       `json:"snssai,omitzero"`
	DNN     nas.DNN          `json:"dnn,omitempty"`
	Address netip.Addr       `json:"address,omitzero"`
	IPv6    netip.Addr       `json:"ipv6_link_local,omitzero"`
	Allowed []nas.SNSSAI     `json:"allowed_nssai,omitempty"`

	// Findings are what the capture shows that bears on the outcome.
	Findings []string `json:"findings,omitempty"`
}

func (p *Procedure) find(format string, args ...any) {
	const maxFindings = 8
	if len(p.Findings) < maxFindings {
		p.Findings = append(p.Findings, fmt.Sprintf(format, args...))
	}
}

// result is the outcome with its cause, as in "rejected: 5GMM #7 5GS services not allowed".
func (p *Procedure) result() string {
	if p.Outcome == Rejected {
		return join(": ", string(p.Outcome), cmp.Or(p.text(), p.Answer))
	}
	var granted string
	if p.Outcome == Accepted {
		granted = join(", ", given("slice %s", list(p.Allowed)), given("slice %v", p.SNSSAI), given("DNN %s", p.DNN),
			given("address %v", p.Address), given("link-local address %v", p.IPv6), p.text())
	}
	return join(": ", string(p.Outcome), granted)
}

// when is the place of a procedure, as in "frames 3 and 9, 12ms".
func (p *Procedure) when() string {
	return join(", ", framesText(p.Frames), given("%v", report.Rounded(p.Took)), given("request sent %d more times", p.Repeats))
}

func framesText(frames []int) string {
	if len(frames) == 1 {
		return fmt.Sprint("frame ", frames[0])
	}
	return fmt.Sprintf("frames %d and %d", frames[0], frames[1])
}

// Subject is a UE or a RAN node. Of several identities of one type it has the last.
type Subject struct {
	SUPI string `json:"supi,omitempty"`
	SUCI string `json:"suci,omitempty"` // if it is concealed
	GUTI string `json:"guti,omitempty"` // or the 5G-S-TMSI, if the capture has no more
	PEI  string `json:"pei,omitempty"`
	IDs  string `json:"ngap_ids,omitempty"`

	Node    string `json:"id,omitempty"`
	Name    string `json:"name,omitempty"`
	Address string `json:"address,omitempty"`

	Unreadable int  `json:"unreadable_messages,omitempty"`
	Failed     bool `json:"failed,omitempty"`
}

func (s *Subject) title() string {
	return cmp.Or(s.SUPI, shorten(s.SUCI, 48), s.GUTI, s.PEI, s.IDs, join(" ", s.Node, given("(%s)", shorten(s.Name, 150))), s.Address, "RAN node")
}

// absorb takes over what a later record says of the same subject.
func (s *Subject) absorb(later Subject) {
	later.SUPI, later.SUCI, later.GUTI = cmp.Or(later.SUPI, s.SUPI), cmp.Or(later.SUCI, s.SUCI), cmp.Or(later.GUTI, s.GUTI)
	later.PEI, later.IDs = cmp.Or(later.PEI, s.PEI), cmp.Or(later.IDs, s.IDs)
	later.Node, later.Name, later.Address = cmp.Or(later.Node, s.Node), cmp.Or(later.Name, s.Name), cmp.Or(later.Address, s.Address)
	later.Unreadable += s.Unreadable
	later.Failed = later.Failed || s.Failed
	*s = later
}
