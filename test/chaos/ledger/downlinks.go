package ledger

import (
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

type downlink struct {
	ue             nf.UEID
	sent, accepted time.Time
	delivered      bool
}

type delivery struct {
	tag Tag
	ue  nf.UEID
}

// Downlink enters a payload that an SMF is about to send. A UE's downlinks are
// sent one after the other.
func (l *Ledger) Downlink(ue nf.UEID) (tag Tag) {
	l.enter(func() {
		tag = l.newTag()
		l.downlinks[tag] = &downlink{ue: ue, sent: l.now()}
	})
	return tag
}

// Accepted enters that the router has answered a downlink with 200 or 202.
func (l *Ledger) Accepted(tag Tag) {
	l.enter(func() { l.downlinks[tag].accepted = l.now() })
}

// Delivered enters that a node has been given a downlink for that UE.
func (l *Ledger) Delivered(tag Tag, ue nf.UEID) {
	l.enter(func() {
		l.delivered = append(l.delivered, delivery{tag, ue})
		if d := l.downlinks[tag]; d != nil {
			d.delivered = true
		}
	})
}

// Outstanding reports whether a downlink has yet to be delivered, and has no excuse.
func (l *Ledger) Outstanding(tag Tag) (outstanding bool) {
	l.enter(func() { outstanding = l.outstanding(l.downlinks[tag]) })
	return outstanding
}

func (l *Ledger) outstanding(d *downlink) bool {
	return !d.accepted.IsZero() && !d.delivered && !l.inFailover(d.sent, d.accepted)
}

func (a *audit) checkDownlinks() {
	seen := map[Tag]bool{}
	newest := map[nf.UEID]Tag{}
	for _, got := range a.delivered {
		switch d := a.downlinks[got.tag]; {
		case d == nil || d.ue != got.ue:
			a.violated(WrongAddressee, "downlink %d went to %s", got.tag, got.ue)
		case seen[got.tag]:
			a.violated(SentTwice, "downlink %d to %s", got.tag, got.ue)
		case d.accepted.IsZero(): // nothing orders a downlink whose answer the SMF did not get
		case got.tag < newest[got.ue]:
			a.violated(OutOfOrder, "downlink %d to %s came after %d", got.tag, got.ue, newest[got.ue])
		default:
			newest[got.ue] = got.tag
		}
		seen[got.tag] = true
	}
	for tag, d := range a.downlinks {
		if d.accepted.IsZero() {
			continue
		}
		a.DownlinksAccepted++
		if a.outstanding(d) {
			a.violated(DownlinkLost, "downlink %d to %s, accepted at %s", tag, d.ue, clock(d.accepted))
		} else if !d.delivered {
			a.DownlinksLostInFailover++
		}
	}
}
