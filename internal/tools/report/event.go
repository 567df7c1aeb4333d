package report

import (
	"fmt"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
)

// Event is something that the router has sent to a node.
type Event struct {
	// Kind is downlink, page, release_connection, session_released or deregister.
	Kind string `json:"event"`
	Identity
	Access    string     `json:"access,omitempty"`
	Session   uint32     `json:"session,omitempty"`
	Sessions  []uint32   `json:"sessions,omitempty"` // of a page
	SNSSAI    nas.SNSSAI `json:"snssai,omitzero"`
	Downlink  Hex        `json:"downlink,omitempty"`
	N2        Hex        `json:"n2,omitempty"`
	N2Type    string     `json:"n2_type,omitempty"`
	RoutingID string     `json:"routing_id,omitempty"`
	Reason    string     `json:"reason,omitempty"`

	ReregistrationRequired bool `json:"reregistration_required,omitempty"`
}

// EventFromProto returns an event of a node's stream.
func EventFromProto(m *pb.Event) Event {
	e := Event{Kind: "unknown", Identity: IdentityOf(m.UeId), Access: accessName(m.Access)}
	var session *pb.SessionRef
	switch kind := m.Kind.(type) {
	case *pb.Event_Downlink:
		d := kind.Downlink
		e.Kind, session = "downlink", d.Session
		e.Downlink, e.N2, e.N2Type, e.RoutingID = d.Nas.GetOctets(), d.N2.GetData(), d.N2.GetType(), d.RoutingId
	case *pb.Event_Page:
		e.Kind, e.Sessions = "page", kind.Page.PduSessionIds
	case *pb.Event_ReleaseConnection:
		e.Kind = "release_connection"
	case *pb.Event_SessionReleased:
		e.Kind, session, e.Reason = "session_released", kind.SessionReleased.Session, kind.SessionReleased.Reason
	case *pb.Event_Deregister:
		e.Kind, e.ReregistrationRequired = "deregister", kind.Deregister.ReregistrationRequired
	}
	e.Session, e.SNSSAI = session.GetPduSessionId(), snssaiOf(session.GetSnssai())
	return e
}

// Event writes an event on one line. Its text starts with the time.
func (p *Printer) Event(e Event, at time.Time) error {
	if p.json {
		return p.JSON(e)
	}
	details := joinGiven(", ", e.Access, given("session %d", e.Session), e.Reason, when(e.ReregistrationRequired, "re-registration required"),
		when(len(e.Sessions) > 0, fmt.Sprintf("for sessions %v", e.Sessions)),
		joinGiven(" ", e.messageName(), e.Downlink.String()), joinGiven(" ", given("N2 %s", e.N2Type), e.N2.String()))
	_, err := fmt.Fprintln(p.w, joinGiven("  ", p.Paint(Faint, at.Format("15:04:05.000")), Safe(e.id()), p.Paint(Strong, e.Kind), Safe(details)))
	return err
}

func (e Event) messageName() string {
	m, err := nas.DecodeDLNASTransport(e.Downlink)
	if err != nil {
		return ""
	}
	if name := smMessageName(m.PayloadContainerType, m.Payload); name != "" {
		return name
	}
	return m.PayloadContainerType.String()
}
