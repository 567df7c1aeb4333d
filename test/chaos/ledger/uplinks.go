package ledger

import (
	"slices"

	"github.com/amf-router/amf-router/internal/nf"
)

type uplink struct {
	session   *Session
	forwarded bool
}

// Uplink enters a payload that the UE is about to send in a session.
func (l *Ledger) Uplink(s *Session) (tag Tag) {
	l.enter(func() { tag = l.newUplink(s) })
	return tag
}

func (l *Ledger) newUplink(s *Session) Tag {
	tag := l.newTag()
	l.uplinks[tag] = &uplink{session: s}
	return tag
}

// Forwarded enters the router's word that an SMF has the payload, in the session of that generation.
func (l *Ledger) Forwarded(tag Tag, generation uint64) {
	l.enter(func() {
		u := l.uplinks[tag]
		if u.forwarded = true; tag == u.session.Request {
			u.session.generation = generation
		}
	})
}

func (a *audit) checkUplinks() {
	arrivals := map[Tag]int{}
	newest := map[nf.UEID]Tag{}
	for _, call := range a.smfCalls {
		u := a.uplinks[call.Tag]
		if u == nil {
			continue
		}
		a.checkAddressee(u, call)
		if call.Effect == NotFound { // not taken, and free5GC needs a second try with urn:uuid:
			continue
		}
		if arrivals[call.Tag]++; arrivals[call.Tag] == 2 {
			a.violated(SentTwice, "payload %d in %v", call.Tag, u.session)
		}
		// Nothing orders an uplink whose answer the node did not get.
		if ue := u.session.UE; u.forwarded && call.Tag < newest[ue] {
			a.violated(OutOfOrder, "uplink %d of %s arrived after %d", call.Tag, ue, newest[ue])
		} else if u.forwarded {
			newest[ue] = call.Tag
		}
	}
	for tag, u := range a.uplinks {
		if !u.forwarded {
			continue
		}
		if a.UplinksForwarded++; arrivals[tag] == 0 {
			a.violated(UplinkLost, "payload %d in %v counts as forwarded, and no SMF took it", tag, u.session)
		}
	}
}

func (a *audit) checkAddressee(u *uplink, call SMFCall) {
	s := u.session
	own, reached := a.contextOf[s], a.contextCalled(call)
	switch {
	case call.Tag == s.Request:
		if !slices.Contains(s.smfs, call.SMF) {
			a.violated(WrongAddressee, "the request for %v went to %s, which does not serve its DNN", s, call.SMF)
		}
	case call.SMF == s.smf && (reached == own || reached == nil || call.Effect == NotFound || call.Effect == Unanswered):
	default:
		a.violated(WrongAddressee, "payload %d in %v, which is at %s, went to %s at %s", call.Tag, s, s.smf, call.Reference, clock(call.Arrived))
	}
}
