package ran

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/report"
)

var errOutOfReach = errors.New("the UE cannot be reached")

// Downlink is one payload or event that a UE or its gNB has acted on.
type Downlink struct {
	nas.DLNASTransport            // zero without a payload
	SM                 payload.SM // the payload, if it is a 5GSM message of the network
	Combined           bool       // it was an entry of multiple payloads
	Status             nas.Cause  // of a 5GMM STATUS or a SERVICE REJECT
	N2                 nf.N2Type
	Access             nas.Access
	Session            nas.PDUSessionID

	Page, ReleaseConnection bool
	// SessionReleased is the router's reason for the end of Session.
	SessionReleased string

	// Err is why the answer to it failed.
	Err error
}

func (d *Downlink) String() string {
	switch {
	case d.Page:
		return "page the UE"
	case d.ReleaseConnection:
		return "release the connection"
	case d.SessionReleased != "":
		return fmt.Sprintf("session %d is released", d.Session)
	case d.Status != 0:
		return fmt.Sprintf("5GMM STATUS %v", d.Status)
	case d.Cause != 0 && d.HasBackOff:
		return fmt.Sprintf("payload returned with 5GMM cause #%d, back-off %v", d.Cause, report.Duration(d.BackOff.Duration()))
	case d.Cause != 0:
		return fmt.Sprintf("payload returned with 5GMM cause #%d", d.Cause)
	}
	return payload.DescribeWithN2(d.PayloadContainerType, d.Payload, d.N2)
}

// handle acts on an event. It fails only if the event did not reach the UE.
func (ue *UE) handle(ctx context.Context, event *pb.Event) error {
	access := new(convert.Reader).Access(event.Access)
	switch kind := event.Kind.(type) {
	case *pb.Event_Downlink:
		if ue.behaves().OutOfCoverage || ue.MMContext().Accesses[access].CM != uectx.Connected {
			return errOutOfReach
		}
		ue.receive(ctx, access, kind.Downlink)
	case *pb.Event_Page:
		ue.act(Downlink{Page: true}, func() error { return ue.paged(ctx) })
	case *pb.Event_ReleaseConnection:
		ue.act(Downlink{ReleaseConnection: true}, func() error { return ue.GoIdle(ctx) })
	case *pb.Event_SessionReleased:
		ref := kind.SessionReleased.Session
		ue.act(Downlink{Session: sessionID(ref), SessionReleased: kind.SessionReleased.Reason}, func() error {
			ue.changeSession(ref, func(s *Session) { *s = Session{} })
			return nil
		})
	default:
		return errors.ErrUnsupported
	}
	return nil
}

// receive acts on a NAS message and N2 information, either of which may be absent.
func (ue *UE) receive(ctx context.Context, access nas.Access, m *pb.Downlink) {
	for _, d := range split(m) {
		d.Access = access
		ue.act(d, func() error {
			steps := []func(context.Context, *Downlink, *pb.Downlink) error{ue.answerN2, ue.answerNAS}
			if ue.behaves().ConfirmsBeforeRAN {
				slices.Reverse(steps)
			}
			return errors.Join(steps[0](ctx, &d, m), steps[1](ctx, &d, m))
		})
	}
}

// split returns a downlink for each payload.
func split(m *pb.Downlink) (downlinks []Downlink) {
	octets := m.Nas.GetOctets()
	d := Downlink{N2: nf.N2Type(m.N2.GetType()), Session: sessionID(m.Session)}
	message, err := nas.DecodeDLNASTransport(octets)
	if err != nil {
		if d.Status, _ = nas.StatusCause(octets); d.Status == 0 && d.N2 == "" {
			return nil
		}
		return []Downlink{d}
	}
	entries := []nas.DLNASTransport{message}
	if d.Combined = message.PayloadContainerType == nas.MultiplePayloads; d.Combined {
		entries, d.Err = message.Entries()
	}
	for _, entry := range entries {
		d := d
		if d.DLNASTransport = entry; entry.HasPDUSessionID {
			d.Session = entry.PDUSessionID
		}
		if entry.PayloadContainerType == nas.N1SM && entry.Cause == 0 {
			d.SM, _ = payload.DecodeSM(entry.Payload)
		}
		downlinks = append(downlinks, d)
	}
	return downlinks
}

func sessionID(ref *pb.SessionRef) nas.PDUSessionID { return nas.PDUSessionID(ref.GetPduSessionId()) }

// act shows a downlink to the observer, answers it, and only then tells those who wait for it.
func (ue *UE) act(d Downlink, answer func() error) {
	ue.node.observe(Exchange{Start: time.Now(), UE: ue.id, Summary: d.String()})
	d.Err = errors.Join(d.Err, answer())
	ue.record(d)
}
