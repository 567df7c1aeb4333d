package ledger

import (
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

// NodeProcess is the process ID of a node.
type NodeProcess int

type downlink struct {
	ue                             nf.UEID
	accepted                       time.Time
	delivered, returned, givenBack bool
}

type delivery struct {
	tag Tag
	ue  nf.UEID
	by  NodeProcess
	at  time.Time
}

// Downlink enters a payload that an SMF is about to send. A UE's downlinks are
// sent one after the other.
func (l *Ledger) Downlink(ue nf.UEID) (tag Tag) {
	l.enter(func() {
		tag = l.newTag()
		l.downlinks[tag] = &downlink{ue: ue}
	})
	return tag
}

// Accepted enters that the router has answered a downlink with 200 or 202.
func (l *Ledger) Accepted(tag Tag) {
	l.enter(func() { l.downlinks[tag].accepted = l.now() })
}

// Delivered enters that a UE has got a downlink.
func (l *Ledger) Delivered(tag Tag, ue nf.UEID, by NodeProcess) {
	l.enter(func() {
		l.delivered = append(l.delivered, delivery{tag, ue, by, l.now()})
		if d := l.downlinks[tag]; d != nil {
			d.delivered = true
		}
	})
}

// Returned enters that a downlink's sender has been told that it did not arrive.
func (l *Ledger) Returned(tag Tag) {
	l.enter(func() { l.downlinks[tag].returned = true })
}

// GivenBack enters that a node has told the router that it could not deliver a downlink.
func (l *Ledger) GivenBack(tag Tag) {
	l.enter(func() { l.downlinks[tag].givenBack = true })
}

// NodeEnding enters that a node is about to be killed or stopped.
func (l *Ledger) NodeEnding(p NodeProcess) {
	l.enter(func() { l.nodeEnds[p] = l.now() })
}

// Outstanding reports whether an accepted downlink has been neither delivered nor returned.
func (l *Ledger) Outstanding(tag Tag) (outstanding bool) {
	l.enter(func() { outstanding = l.downlinks[tag].outstanding() })
	return outstanding
}

func (d *downlink) outstanding() bool { return !d.accepted.IsZero() && !d.delivered && !d.returned }

func (a *audit) checkDownlinks() {
	last := map[Tag]delivery{}
	newest := map[nf.UEID]Tag{}
	for _, got := range a.delivered {
		before, seen := last[got.tag]
		switch d, end := a.downlinks[got.tag], a.nodeEnds[before.by]; {
		case d == nil || d.ue != got.ue:
			a.violated(WrongAddressee, "downlink %d went to %s", got.tag, got.ue)
		case seen && before.by != got.by && !end.IsZero() && end.Before(got.at):
			a.DownlinksRepeated++
		case seen:
			a.violated(SentTwice, "downlink %d to %s, at %s and at %s", got.tag, got.ue, clock(before.at), clock(got.at))
		case d.accepted.IsZero(): // nothing orders a downlink whose answer the SMF did not get
		case got.tag < newest[got.ue] && d.givenBack:
			a.DownlinksOvertaken++
		case got.tag < newest[got.ue]:
			a.violated(OutOfOrder, "downlink %d to %s, accepted at %s, came after %d at %s", got.tag, got.ue, clock(d.accepted), newest[got.ue], clock(got.at))
		default:
			newest[got.ue] = got.tag
		}
		last[got.tag] = got
	}
	for tag, d := range a.downlinks {
		if d.accepted.IsZero() {
			continue
		}
		a.DownlinksAccepted++
		if d.outstanding() {
			a.violated(DownlinkLost, "downlink %d to %s, accepted at %s", tag, d.ue, clock(d.accepted))
		} else if !d.delivered {
			a.DownlinksReturned++
		}
	}
}
