package analyze

import (
	"errors"
	"io"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

// Options say what to do beyond the usual.
type Options struct {
	Keys *Keys // nil: only what is not really ciphered is read
	// Ladders keeps every message, for [Report.HTML].
	Ladders bool
}

type analyzer struct {
	Options
	*Report
	ues      ueTable
	network  network
	security securityState

	// pdu is the one in hand, ue is whom it is about, and message names it or the NAS message in it.
	pdu     *capture.PDU
	ue      *ue
	message string
}

// Read goes through a capture. One that is cut short gives a report with a warning.
// The caller closes the report.
func Read(source *capture.Reader, options Options) (*Report, error) {
	a := &analyzer{Options: options, Report: newReport(), network: newNetwork()}
	a.ues = newUETable(a.newSubject, a.resolve, a.retire)
	var err error
	for pdu, end := range readAhead(source) {
		if err = end; err != nil || a.spool.err != nil {
			break
		}
		a.pdu = pdu
		a.readPDU()
	}
	if cut, ok := errors.AsType[*capture.TruncatedError](err); ok {
		a.Warnings = append(a.Warnings, cut.Error())
	} else if !errors.Is(err, io.EOF) {
		a.Close()
		return nil, errors.Join(err, a.spool.err)
	}
	stats := source.Stats()
	a.Summary.Frames, a.Summary.NGAPMessages, a.Summary.End = stats.Frames, stats.NGAPMessages, source.Time()
	a.ues.retireAll()
	a.retireNodes()
	a.Warnings = slices.Concat(a.securityWarnings(), a.ues.warnings(), stats.Warnings(), a.Warnings)
	a.finish()
	return a.Report, nil
}

func (a *analyzer) readPDU() {
	if a.Summary.Start.IsZero() {
		a.Summary.Start = a.pdu.Time
	}
	a.message = a.pdu.Kind.String()
	if a.ue = a.findUE(); a.ue == nil {
		a.readInterfaceManagement()
		return
	}
	unreadable := a.ue.Unreadable
	var plains []plainNAS
	for _, pdu := range a.pdu.NASPDUs {
		plains = append(plains, plainNAS{a.readNAS(pdu), a.security.container})
	}
	a.message = a.pdu.Kind.String()
	a.readUEAssociated(a.ue.Unreadable > unreadable)
	a.addRung(a.ue.number, plains)
}

// findUE returns the UE of the PDU in hand, or nil if it is about none.
func (a *analyzer) findUE() *ue {
	switch m := a.pdu.Message.(type) {
	case *ngap.Paging:
		return a.ues.withIdentity(a.pdu.Association, nas.MobileIdentity{Type: nas.IdentitySTMSI, STMSI: m.STMSI})
	case *ngap.InitialUEMessage:
		u := a.ues.withIdentity(a.pdu.Association, claimedIdentity(m))
		a.ues.connect(a.pdu, u)
		return u
	}
	if a.pdu.Connection == 0 {
		return nil
	}
	return a.ues.ofConnection(a.pdu)
}

// claimedIdentity reads the cleartext IEs of an initial NAS message (TS 24.501 4.4.6).
func claimedIdentity(initial *ngap.InitialUEMessage) (id nas.MobileIdentity) {
	plain, _ := nas.Unprotect(initial.NASPDU)
	switch message, _ := nas.Decode(plain); m := message.(type) {
	case *nas.RegistrationRequest:
		id = m.Identity
	case *nas.ServiceRequest:
		id = m.Identity
	case *nas.DeregistrationRequest:
		id = m.Identity
	}
	if id.Type == nas.NoIdentity && initial.STMSI != nil {
		return nas.MobileIdentity{Type: nas.IdentitySTMSI, STMSI: *initial.STMSI}
	}
	return id
}

// readNAS returns the plain message, or nil if it cannot be read.
func (a *analyzer) readNAS(pdu []byte) []byte {
	a.Summary.NASMessages++
	plain, ciphered := a.open(pdu)
	if ciphered {
		a.noteUnreadable()
		return nil
	}
	message, err := nas.Decode(plain)
	if message == nil {
		return plain
	}
	a.message = message.MessageType().String()
	a.readMM(message)
	if p := a.ue.request(); p != nil {
		if p.last = (lastMessage{a.message, a.pdu.Frame, a.pdu.Direction}); err != nil {
			p.find("the %s in frame %d is malformed: %v", a.message, a.pdu.Frame, err)
		}
	}
	return plain
}

// noteUnreadable keeps the requests that a ciphered message may answer from being called unanswered.
func (a *analyzer) noteUnreadable() {
	a.ue.Unreadable++
	a.Summary.Unreadable++
	for _, p := range a.ue.open {
		if p.overNAS && p.direction != a.pdu.Direction && p.connection == a.pdu.Connection && p.ciphered == 0 {
			p.ciphered = a.pdu.Frame
		}
	}
}

// retire records all that is still open of a UE, and who it is.
func (a *analyzer) retire(u *ue) {
	for len(u.open) > 0 {
		a.abandon(&u.party, u.open[0])
	}
	if u.SUPI == "" {
		u.SUPI = u.keys.presumedSUPI()
	}
	a.subjects.add(u.number, 0, &u.Subject)
}
