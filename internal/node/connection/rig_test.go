package connection

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

const source, target, stranger Association = 1, 2, 3

var (
	plmn      = nas.PLMN{MCC: "001", MNC: "01"}
	slice     = nas.NewSNSSAI(1, nas.NoSD)
	atSource  = ngap.UEIDs{AMF: 10, RAN: 100}
	atTarget  = ngap.UEIDs{AMF: 11, RAN: 200}
	ueContext = Context{GUAMI: nas.GUAMI{PLMN: plmn}, KAMF: security.Key{1}, KgNB: security.Key{2}, AMBR: ngap.AMBR{Downlink: 2, Uplink: 1}}
)

func cell(id uint64) ngap.UserLocation {
	return ngap.UserLocation{RAT: ngap.NR, TAI: nas.TAI{PLMN: plmn, TAC: 1}, Cell: ngap.CGI{PLMN: plmn, ID: id}}
}

// n2 is an SMF's information for a session, whose generation is 100 more than its ID.
func n2(id nas.PDUSessionID, t nf.N2Type) Downlink {
	return Downlink{N2: nf.N2Info{Type: t, Data: []byte{1}}, Session: Session{id, 100 + uint64(id), slice}}
}

func answer(results ...Downlink) Answer { return Answer{results} }

func sessions(ids ...nas.PDUSessionID) (list []ngap.Session) {
	for _, id := range ids {
		list = append(list, ngap.Session{ID: id, Transfer: []byte{2}})
	}
	return list
}

func from(a Association, m ngap.Message) Received { return Received{From: a, Message: m} }

// rig drives a connection, and checks that all which it sends can be encoded.
type rig struct {
	*Connection
	t    *testing.T
	time time.Time
	sent []ngap.Message // by the last step
}

func initial(t *testing.T) *rig {
	now := time.Unix(1e9, 0)
	return &rig{Connection: New(now, NGConnection{source, atSource, true}, cell(1)), t: t, time: now}
}

// established has the user planes of the sessions 1 and 2.
func established(t *testing.T) *rig {
	r := initial(t)
	setups := []Downlink{n2(1, nf.N2SetupRequest), n2(2, nf.N2SetupRequest)}
	r.expect(Accept{NAS: []byte{1}, Context: &ueContext, Allowed: []nas.SNSSAI{slice}, Sessions: setups}, "1< InitialContextSetupRequest")
	r.expect(from(source, &ngap.InitialContextSetupResponse{UEIDs: atSource, Sessions: sessions(1, 2)}),
		"report 1/101 PDU_RES_SETUP_RSP, 2/102 PDU_RES_SETUP_RSP")
	return r
}

func (r *rig) step(event Event) (got []string) {
	r.t.Helper()
	r.sent = nil
	for _, effect := range r.Step(r.time, event) {
		got = append(got, describe(effect))
		if send, ok := effect.(Send); ok {
			r.sent = append(r.sent, send.Message)
			if _, err := ngap.Encode(send.Message); err != nil {
				r.t.Fatalf("after %#v: %v", event, err)
			}
		}
	}
	return got
}

func (r *rig) expect(event Event, want ...string) {
	r.t.Helper()
	if got := r.step(event); !slices.Equal(got, want) {
		r.t.Fatalf("after %T\n got %q\nwant %q", event, got, want)
	}
}

func (r *rig) timeOut(want ...string) {
	r.t.Helper()
	r.expect(Tick{})
	r.time = r.WakeAt()
	r.expect(Tick{}, want...)
}

func describe(effect Effect) string {
	updates := func(verb string, updates []Update) string {
		var each []string
		for _, u := range updates {
			each = append(each, strings.Join(strings.Fields(fmt.Sprintf("%d/%d %s %s %s", u.Session, u.Generation, u.Handover, u.UserPlane, u.N2.Type)), " "))
		}
		return strings.TrimSpace(verb + " " + strings.Join(each, ", "))
	}
	switch e := effect.(type) {
	case Send:
		return fmt.Sprintf("%d< %v", e.To, ngap.KindOf(e.Message))
	case Report:
		return updates("report", e.Updates)
	case Ask:
		return updates("ask", e.Updates)
	case End:
		return updates("end", e.Deactivate)
	case Refusal:
		return e.Name
	}
	return strings.TrimPrefix(fmt.Sprintf("%T", effect), "connection.")
}
