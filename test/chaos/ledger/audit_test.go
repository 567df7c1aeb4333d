package ledger

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

const (
	alice nf.UEID = "imsi-1"
	bob   nf.UEID = "imsi-2"
)

var (
	a1 = nf.SMContext{SMF: "smf-a", Reference: "http://smf-a/1"}
	a2 = nf.SMContext{SMF: "smf-a", Reference: "http://smf-a/2"}
	b1 = nf.SMContext{SMF: "smf-b", Reference: "http://smf-b/1"}
)

// story is a ledger whose clock moves a second with each look at it. It starts
// with one confirmed session, alice's at a1.
type story struct {
	*Ledger
	session *Session
}

func newStory() story {
	s, clock := story{Ledger: New()}, time.Unix(1, 0)
	s.now = func() time.Time {
		clock = clock.Add(time.Second)
		return clock
	}
	s.session = s.establish(alice, a1)
	return s
}

func (s story) call(sm nf.SMContext, tag Tag, effect Effect) {
	s.Called(SMFCall{SMContext: sm, Arrived: s.now(), Tag: tag, Effect: effect})
}

func (s story) create(ue nf.UEID, sm nf.SMContext) *Session {
	session := s.Asked(ue, 5, []string{"smf-a"})
	s.call(sm, session.Request, Created)
	return session
}

func (s story) confirm(session *Session) { s.Confirmed(session, uint64(session.Request)) }

func (s story) establish(ue nf.UEID, sm nf.SMContext) *Session {
	session := s.create(ue, sm)
	s.confirm(session)
	return session
}

func (s story) forwarded(session *Session) Tag {
	tag := s.Uplink(session)
	s.Forwarded(tag)
	return tag
}

func (s story) accepted() Tag {
	tag := s.Downlink(alice)
	s.Accepted(tag)
	return tag
}

func (s story) inAFailover(writes func()) {
	from := s.now()
	writes()
	s.FailoverAnnounced(from, s.now())
}

// closeAll releases what the SMFs hold, so that only a story's own orphans are left.
func (s story) closeAll() {
	for _, sm := range []nf.SMContext{a1, a2, b1} {
		s.call(sm, 0, Closed)
	}
}

type auditCase struct {
	tell func(story)
	// Either a violation of this check is found, or none and this excuse is used once.
	violates Check
	excused  func(Counts) int
}

func runCases(t *testing.T, cases map[string]auditCase, ending func(story)) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			s := newStory()
			c.tell(s)
			ending(s)
			verdict := s.Audit()
			var got, want []Check
			for _, v := range verdict.Violations {
				got = append(got, v.Check)
			}
			if c.violates != "" {
				want = []Check{c.violates}
			}
			if !slices.Equal(got, want) {
				t.Errorf("got the violations %v, want %v", verdict.Violations, want)
			}
			if c.excused != nil && c.excused(verdict.Counts) != 1 {
				t.Errorf("the excuse is not counted once in %+v", verdict.Counts)
			}
		})
	}
}

func TestSessionCheck(t *testing.T) {
	runCases(t, map[string]auditCase{
		"kept":            {tell: func(story) {}},
		"found gone":      {violates: SessionLost, tell: func(s story) { s.Lost(s.session, "gone") }},
		"released":        {violates: SessionLost, tell: func(s story) { s.Released(s.session.Generation, "operator") }},
		"never confirmed": {tell: func(s story) { s.Lost(s.create(bob, a2), "gone") }},
		"released at the UE's wish": {tell: func(s story) {
			s.Ended(s.session)
			s.Released(s.session.Generation, "released_by_smf")
		}},
		"released before the UE wished it": {violates: SessionLost, tell: func(s story) {
			s.Released(s.session.Generation, "released_by_smf")
			s.Ended(s.session)
		}},
		"lost with its SMF": {excused: func(c Counts) int { return c.SessionsLostWithSMF }, tell: func(s story) {
			s.SMFRestarted("smf-a")
			s.Lost(s.session, "gone")
		}},
		"lost with another SMF": {violates: SessionLost, tell: func(s story) {
			s.SMFRestarted("smf-b")
			s.Lost(s.session, "gone")
		}},
		"lost before its SMF": {violates: SessionLost, tell: func(s story) {
			s.Lost(s.session, "gone")
			s.SMFRestarted("smf-a")
		}},
		"made after the restart": {violates: SessionLost, tell: func(s story) {
			s.SMFRestarted("smf-a")
			s.Lost(s.establish(bob, a2), "gone")
		}},
		"made in a failover": {excused: func(c Counts) int { return c.SessionsLostInFailover }, tell: func(s story) {
			s.inAFailover(func() { s.Lost(s.establish(bob, a2), "gone") })
		}},
		"made before a failover": {violates: SessionLost, tell: func(s story) {
			s.inAFailover(func() { s.Lost(s.session, "gone") })
		}},
		"hit by a stale release before its 201 was stored": {excused: func(c Counts) int { return c.SessionsHitByStaleRelease }, tell: func(s story) {
			s.SMFRestarted("smf-a")
			heir := s.create(bob, a1)
			s.call(a1, 0, Closed)
			s.confirm(heir)
			s.Lost(heir, "gone")
		}},
		"hit by a stale release afterwards": {violates: SessionLost, tell: func(s story) {
			s.SMFRestarted("smf-a")
			heir := s.establish(bob, a1)
			s.call(a1, 0, Closed)
			s.Lost(heir, "gone")
		}},
		"released early under a reference of its own": {violates: SessionLost, tell: func(s story) {
			session := s.create(bob, a2)
			s.call(a2, 0, Closed)
			s.confirm(session)
			s.Lost(session, "gone")
		}},
	}, story.closeAll)
}

func TestUplinkChecks(t *testing.T) {
	runCases(t, map[string]auditCase{
		"served":      {tell: func(s story) { s.call(a1, s.forwarded(s.session), Served) }},
		"never taken": {violates: UplinkLost, tell: func(s story) { s.call(a1, s.forwarded(s.session), NotFound) }},
		"repeated after a time-out": {violates: SentTwice, tell: func(s story) {
			tag := s.forwarded(s.session)
			s.call(a1, tag, Unanswered)
			s.call(a1, tag, Served)
		}},
		"repeated after a 404": {tell: func(s story) {
			tag := s.forwarded(s.session)
			s.call(a1, tag, NotFound)
			s.call(a1, tag, Served)
		}},
		"overtaken": {violates: OutOfOrder, tell: func(s story) {
			first, second := s.forwarded(s.session), s.forwarded(s.session)
			s.call(a1, second, Served)
			s.call(a1, first, Served)
		}},
		"a create at an SMF without the DNN": {violates: WrongAddressee, tell: func(s story) { s.establish(bob, b1) }},
		"to another SMF":                     {violates: WrongAddressee, tell: func(s story) { s.call(b1, s.Uplink(s.session), NotFound) }},
		"to another context": {violates: WrongAddressee, tell: func(s story) {
			s.establish(bob, a2)
			s.call(a2, s.forwarded(s.session), Served)
		}},
		"to the heir of its reference": {violates: WrongAddressee, tell: func(s story) {
			s.SMFRestarted("smf-a")
			s.establish(bob, a1)
			s.call(a1, s.forwarded(s.session), Served)
		}},
		"to an heir whose 201 is not stored": {excused: func(c Counts) int { return c.UplinksToStaleReference }, tell: func(s story) {
			s.SMFRestarted("smf-a")
			heir := s.create(bob, a1)
			s.call(a1, s.forwarded(s.session), Served)
			s.confirm(heir)
		}},
		"in a session that a failover undid": {excused: func(c Counts) int { return c.UplinksToRestoredSession }, tell: func(s story) {
			s.inAFailover(func() { s.session = s.establish(alice, a2) })
			s.call(a1, s.forwarded(s.session), Served)
		}},
	}, story.closeAll)
}

func TestDownlinkChecks(t *testing.T) {
	runCases(t, map[string]auditCase{
		"delivered":     {tell: func(s story) { s.Delivered(s.accepted(), alice) }},
		"refused":       {tell: func(s story) { s.Downlink(alice) }},
		"lost":          {violates: DownlinkLost, tell: func(s story) { s.accepted() }},
		"to another UE": {violates: WrongAddressee, tell: func(s story) { s.Delivered(s.accepted(), bob) }},
		"lost with its SMF": {violates: DownlinkLost, tell: func(s story) {
			s.accepted()
			s.SMFRestarted("smf-a")
		}},
		"accepted in a failover": {excused: func(c Counts) int { return c.DownlinksLostInFailover }, tell: func(s story) {
			s.inAFailover(func() { s.accepted() })
		}},
		"accepted before a failover": {violates: DownlinkLost, tell: func(s story) {
			s.accepted()
			s.inAFailover(func() {})
		}},
		"twice": {violates: SentTwice, tell: func(s story) {
			tag := s.accepted()
			s.Delivered(tag, alice)
			s.Delivered(tag, alice)
		}},
		"overtaken": {violates: OutOfOrder, tell: func(s story) {
			first, second := s.accepted(), s.accepted()
			s.Delivered(second, alice)
			s.Delivered(first, alice)
		}},
	}, story.closeAll)
}

func TestOrphanCheck(t *testing.T) {
	runCases(t, map[string]auditCase{
		"released":            {tell: func(s story) { s.call(a1, 0, Closed) }},
		"gone with its SMF":   {tell: func(s story) { s.SMFRestarted("smf-a") }},
		"never released":      {violates: OrphanUncounted, tell: func(story) {}},
		"a release that hung": {violates: OrphanUncounted, tell: func(s story) { s.call(a1, 0, Unanswered) }},
		"left half released": {violates: OrphanUncounted, tell: func(s story) {
			s.call(a1, 0, Closed)
			s.LeftAtSMF(a1)
		}},
		"left, and unknown": {violates: OrphanUncounted, tell: func(s story) {
			s.call(a1, 0, Closed)
			s.LeftAtSMF(b1)
		}},
		"counted":                {excused: func(c Counts) int { return c.OrphansCounted }, tell: func(s story) { s.OrphanCounted(alice, 5) }},
		"another ID was counted": {violates: OrphanUncounted, tell: func(s story) { s.OrphanCounted(alice, 6) }},
		"two, and one counted": {violates: OrphanUncounted, tell: func(s story) {
			s.create(alice, a2)
			s.OrphanCounted(alice, 5)
		}},
		"made in a failover": {excused: func(c Counts) int { return c.OrphansOfFailover }, tell: func(s story) {
			s.call(a1, 0, Closed)
			s.inAFailover(func() { s.establish(bob, a2) })
		}},
	}, func(story) {})
}

func TestObservedViolationsAndFailuresReachTheVerdict(t *testing.T) {
	l, failure := New(), errors.New("refused")
	l.Violated(KeyLeft, "key %d", 1)
	l.Request(nil)
	l.Request(failure)
	v := l.Audit()
	if !slices.Equal(v.Violations, []Violation{{KeyLeft, "key 1"}}) || v.Requests != 2 || v.RequestsFailed != 1 || !errors.Is(v.FirstFailure, failure) {
		t.Errorf("got %+v", v)
	}
}

func TestFindTag(t *testing.T) {
	for message, want := range map[string]Tag{"--part\r\n" + string(Tag(42).Octets()) + "7\r\n": 42, "no tag": 0, tagPrefix: 0} {
		if got := FindTag([]byte(message)); got != want {
			t.Errorf("%q: got %d, want %d", message, got, want)
		}
	}
}
