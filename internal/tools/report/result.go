package report

import (
	"fmt"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// Result is what became of one payload, or would.
type Result struct {
	Origin
	// Request says in words what the UE sent. It shows only in text. See [Describe].
	Request string `json:"-"`

	Outcome  routing.Outcome `json:"outcome"`
	Rule     routing.Rule    `json:"rule"`
	Code     routing.Code    `json:"code"`
	Reason   string          `json:"reason"`
	Hints    []string        `json:"hints,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`

	NF     nf.Type `json:"nf,omitempty"`
	Target string  `json:"target,omitempty"`

	SNSSAI            nas.SNSSAI `json:"snssai,omitzero"`
	AlternativeSNSSAI nas.SNSSAI `json:"alternative_snssai,omitzero"`
	DNN               nas.DNN    `json:"dnn,omitempty"`
	SelectedDNN       nas.DNN    `json:"selected_dnn,omitempty"`
	LADNPresence      string     `json:"ladn_presence,omitempty"` // in, out or unknown
	Released          []int      `json:"released,omitempty"`      // PDU session IDs

	SessionOutcome lifecycle.Outcome `json:"session_outcome,omitempty"`
	SMCause        nas.SMCause       `json:"sm_cause,omitempty"`

	Cause    nas.Cause `json:"cause,omitempty"`
	BackOff  Duration  `json:"back_off,omitempty"`
	Downlink Hex       `json:"downlink,omitempty"`
	N2       Hex       `json:"n2,omitempty"`
	N2Type   string    `json:"n2_type,omitempty"`

	// Uplink is the plain message that was read from a capture.
	Uplink   Hex       `json:"uplink,omitempty"`
	Captured *Captured `json:"captured,omitempty"`
}

// Origin is a message's place in a capture. It is zero for any other message.
type Origin struct {
	Frame int `json:"frame,omitempty"`
	UE    int `json:"ue,omitempty"` // numbered from 1, as they appear
}

func (o Origin) place() string {
	if o.Frame == 0 {
		return ""
	}
	return fmt.Sprintf("%d (UE %d)", o.Frame, o.UE)
}

// NewResult returns the result of a decision that is not carried out.
func NewResult(payload *nas.Payload, d *routing.Decision) Result {
	m := &pb.Result{Downlink: &pb.DownlinkNas{Octets: d.Downlink()}}
	convert.SetDecision(m, d, true)
	r := resultFromProto(m)
	r.Request = payload.Summary()
	return r
}

// smMessageName names the 5GSM message in a payload, if it holds one.
func smMessageName(t nas.PayloadContainerType, payload []byte) string {
	if header, ok := nas.ReadSMHeader(payload); ok && t == nas.N1SM {
		return header.MessageType.String()
	}
	return ""
}

// Block implements [Item].
func (r Result) Block() Block {
	b := Block{Title: strings.ToUpper(string(r.Outcome)), Subtitle: given("%v", r.Cause), Style: Bad}
	target := joinGiven(" ", string(r.NF), r.Target)
	switch r.Outcome {
	case routing.Forwarded:
		b.Style, b.Subtitle, target = Good, "to "+target, ""
		if r.SessionOutcome == lifecycle.OutcomeRejected {
			b.Style, b.Subtitle = Bad, b.Subtitle+", which rejected it"
		}
	case routing.Dropped:
		b.Style = Caution
	}
	b.Add("frame", r.place())
	b.Add("request", r.Request)
	b.Add("reason", r.Reason)
	r.Captured.addTo(&b)
	b.Add("session", string(r.SessionOutcome))
	b.AddStyled(Bad, "5GSM cause", given("%v", r.SMCause))
	b.AddStyled(Advice, "hint", r.Hints...)
	b.AddStyled(Caution, "warning", r.Warnings...)
	b.Add("rule", given("TS 24.501 %s", r.Rule))
	b.Add("code", string(r.Code))
	if r.Target != "" {
		b.Add("target", target)
	}
	b.Add("slice", joinGiven(", replaced by ", r.SNSSAI.String(), r.AlternativeSNSSAI.String()))
	b.Add("DNN", joinGiven(", replaced by ", string(r.DNN), string(r.SelectedDNN)))
	b.Add("LADN", ladnPresences[r.LADNPresence])
	for _, id := range r.Released {
		b.Add("released", fmt.Sprint("session ", id))
	}
	b.Add("back-off", given("%v", r.BackOff))
	b.Add("uplink", r.Uplink.String())
	b.Add("downlink", joinGiven(" ", r.Downlink.String(), given("(%s)", r.answerName())))
	b.Add("N2", joinGiven(" ", r.N2.String(), given("(%s)", r.N2Type)))
	return b
}

var ladnPresences = map[string]string{
	"in":      "inside its service area",
	"out":     "outside its service area",
	"unknown": "presence unknown",
}

// answerName names the 5GSM message with which an SMF has answered.
func (r Result) answerName() string {
	m, err := nas.DecodeDLNASTransport(r.Downlink)
	if err != nil || r.Outcome != routing.Forwarded {
		return ""
	}
	return smMessageName(m.PayloadContainerType, m.Payload)
}

// Results writes the results of one message. Their JSON is {"results":[...]}.
func (p *Printer) Results(results []Result) error {
	list := p.List("results")
	for _, r := range results {
		if err := list.Add(r); err != nil {
			return err
		}
	}
	return list.Close("The message has no payload to route.")
}
