package lifecycle

import (
	"slices"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

func TestHowAUEIsToldOfLostSessions(t *testing.T) {
	const ended, release, page, deregister = uectx.SessionReleased, uectx.ReleaseConnection, uectx.Page, uectx.Deregister
	type kinds = []uectx.EventKind
	for name, test := range map[string]struct {
		cm                          uectx.CMState
		deregister, emergency, mico bool
		atOnce, whenIdle            kinds
	}{
		"connected":                   {cm: uectx.Connected, atOnce: kinds{release}, whenIdle: kinds{page}},
		"idle":                        {cm: uectx.Idle, atOnce: kinds{page}},
		"idle, in MICO mode":          {cm: uectx.Idle, mico: true},
		"by a deregistration":         {cm: uectx.Connected, deregister: true, atOnce: kinds{deregister}},
		"not during an emergency":     {cm: uectx.Connected, deregister: true, emergency: true, whenIdle: kinds{page}},
		"an idle emergency UE, paged": {cm: uectx.Idle, deregister: true, emergency: true, atOnce: kinds{page}},
	} {
		ue, config := &uectx.UE{Sessions: []uectx.Session{{ID: 1}, {ID: 2}, {ID: 3, Emergency: test.emergency}}}, offline
		ue.Accesses[nas.Access3GPP].CM, config.DeregisterOnLoss = test.cm, test.deregister
		if test.mico {
			ue.Flags = uectx.MICO
		}
		m := New(ue, time.Unix(1, 0), &config)
		check := func(when string, want kinds) {
			var got kinds
			for _, e := range m.Events {
				got = append(got, e.Kind)
			}
			if m.Events = nil; !slices.Equal(got, want) {
				t.Errorf("%s, %s: events %v, want %v", name, when, got, want)
			}
		}
		m.ApplyByID(1, SMFRestarted)
		m.ApplyByID(2, SMFRestarted)
		check("at once", append(kinds{ended, ended}, test.atOnce...))
		m.applyToConnection(nas.Access3GPP, released)
		check("when idle", test.whenIdle)
	}
}

func TestAUEIsPromptedUntilItHasTheStatus(t *testing.T) {
	nothing := func(*Machine) {}
	connect := func(m *Machine) { m.Uplink(nas.Access3GPP) }
	for name, test := range map[string]struct {
		before, after func(*Machine)
		want          int
	}{
		"it stays away":                      {nothing, nothing, maxStatusPrompts},
		"it comes":                           {nothing, func(m *Machine) { m.SyncSessions(nas.Access3GPP, 0); connect(m) }, 1},
		"it comes, by another node's order":  {nothing, func(m *Machine) { connect(m); m.SyncSessions(nas.Access3GPP, 0) }, 1},
		"its request fails":                  {nothing, func(m *Machine) { m.SyncSessions(nas.Access3GPP, 0) }, maxStatusPrompts},
		"it had just been given the old one": {func(m *Machine) { m.SyncSessions(nas.Access3GPP, nas.SessionsOf(1)) }, connect, maxStatusPrompts},
		"it was being paged, to no purpose":  {func(m *Machine) { m.submit(uectx.Event{Kind: uectx.Downlink, NAS: []byte{0}}) }, nothing, maxStatusPrompts},
	} {
		ue, config := &uectx.UE{Sessions: []uectx.Session{{ID: 1}}}, offline
		ue.Accesses[nas.Access3GPP].CM, config.PagingTimeout = uectx.Idle, time.Minute
		m, prompts := New(ue, time.Unix(1, 0), &config), 0
		test.before(m)
		m.ApplyByID(1, SMFRestarted)
		test.after(m)
		for range 2 * maxStatusPrompts {
			if slices.ContainsFunc(m.Events, func(e uectx.Event) bool { return e.StatusOutdated || e.Kind == uectx.ReleaseConnection }) {
				prompts++
			}
			m.RemoveEvents(slices.Clone(m.Events))
			m.Now = m.Now.Add(config.PagingTimeout)
			m.Expire()
		}
		if prompts != test.want {
			t.Errorf("%s: %d prompts, want %d", name, prompts, test.want)
		}
	}
}
