package ledger

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

const (
	alice nf.UEID = "imsi-1"
	bob   nf.UEID = "imsi-2"

	node1, node2 NodeProcess = 1, 2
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

func (s story) confirm(session *Session) {
	s.Forwarded(session.Request, uint64(session.Request))
	s.Confirmed(session)
}

func (s story) establish(ue nf.UEID, sm nf.SMContext) *Session {
	session := s.create(ue, sm)
	s.confirm(session)
	return session
}

func (s story) forwarded(session *Session) Tag {
	tag := s.Uplink(session)
	s.Forwarded(tag, session.generation)
	return tag
}

func (s story) accepted() Tag {
	tag := s.Downlink(alice)
	s.Accepted(tag)
	return tag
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
		"released":        {violates: SessionLost, tell: func(s story) { s.Released(s.session.generation, "operator") }},
		"never confirmed": {tell: func(s story) { s.Lost(s.create(bob, a2), "gone") }},
		"released at the UE's wish": {tell: func(s story) {
			s.Ended(s.session)
			s.Released(s.session.generation, "released_by_smf")
		}},
		"released before the UE wished it": {violates: SessionLost, tell: func(s story) {
			s.Released(s.session.generation, "released_by_smf")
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
		"hit by a stale release before its 201 was stored": {violates: SessionLost, tell: func(s story) {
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

func TestRegistrationChecks(t *testing.T) {
	runCases(t, map[string]auditCase{
		"unknown before it has registered": {tell: func(s story) { s.Unknown(alice, "a reject") }},
		"unknown after it has left": {tell: func(s story) {
			s.Registered(alice)
			s.Leaving(alice)
			s.Unknown(alice, "a reject")
		}},
		"lost": {violates: RegistrationLost, tell: func(s story) {
			s.Registered(alice)
			s.Unknown(alice, "a reject")
		}},
		"one COUNT under two keys": {tell: func(s story) {
			s.Protected(alice, security.Key{1}, 7)
			s.Protected(alice, security.Key{2}, 7)
		}},
		"one COUNT twice": {violates: CountReused, tell: func(s story) {
			s.Protected(alice, security.Key{1}, 7)
			s.Protected(alice, security.Key{1}, 7)
		}},
		"a short message of its own": {tell: func(s story) { s.ShortMessage(alice, alice) }},
		"another's short message":    {violates: WrongAddressee, tell: func(s story) { s.ShortMessage(alice, bob) }},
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
		"to an heir whose 201 is not stored": {violates: WrongAddressee, tell: func(s story) {
			s.SMFRestarted("smf-a")
			heir := s.create(bob, a1)
			s.call(a1, s.forwarded(s.session), Served)
			s.confirm(heir)
		}},
	}, story.closeAll)
}

func TestDownlinkChecks(t *testing.T) {
	runCases(t, map[string]auditCase{
		"delivered":     {tell: func(s story) { s.Delivered(s.accepted(), alice, node1) }},
		"refused":       {tell: func(s story) { s.Downlink(alice) }},
		"lost":          {violates: DownlinkLost, tell: func(s story) { s.accepted() }},
		"to another UE": {violates: WrongAddressee, tell: func(s story) { s.Delivered(s.accepted(), bob, node1) }},
		"lost with its SMF": {violates: DownlinkLost, tell: func(s story) {
			s.accepted()
			s.SMFRestarted("smf-a")
		}},
		"twice": {violates: SentTwice, tell: func(s story) {
			tag := s.accepted()
			s.Delivered(tag, alice, node1)
			s.Delivered(tag, alice, node1)
		}},
		"returned to its sender":    {excused: func(c Counts) int { return c.DownlinksReturned }, tell: func(s story) { s.Returned(s.accepted()) }},
		"given back, and then lost": {violates: DownlinkLost, tell: func(s story) { s.GivenBack(s.accepted()) }},
		"again after its node has ended": {excused: func(c Counts) int { return c.DownlinksRepeated }, tell: func(s story) {
			tag := s.accepted()
			s.Delivered(tag, alice, node1)
			s.NodeEnding(node1)
			s.Delivered(tag, alice, node2)
		}},
		"again before its node has ended": {violates: SentTwice, tell: func(s story) {
			tag := s.accepted()
			s.Delivered(tag, alice, node1)
			s.Delivered(tag, alice, node2)
			s.NodeEnding(node1)
		}},
		"given back, and overtaken": {excused: func(c Counts) int { return c.DownlinksOvertaken }, tell: func(s story) {
			first, second := s.accepted(), s.accepted()
			s.GivenBack(first)
			s.Delivered(second, alice, node1)
			s.Delivered(first, alice, node1)
		}},
		"overtaken": {violates: OutOfOrder, tell: func(s story) {
			first, second := s.accepted(), s.accepted()
			s.Delivered(second, alice, node1)
			s.Delivered(first, alice, node1)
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
	}, func(story) {})
}

func TestObservedViolationsAndFailuresReachTheVerdict(t *testing.T) {
	l, failure := New(), errors.New("refused")
	l.Violated(KeyLeft, "key %d", 1)
	l.Request(nil)
	l.Request(failure)
	var v Verdict
	v.Add(l.Audit())
	v.Add(New().Audit())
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
