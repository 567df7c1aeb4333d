package nrf_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

var smfCallback = []string{routerURL + "/namf-callback/v1/nf-status/SMF"}

// following returns a router that knows the SMF "a" and has subscribed.
func following(t *testing.T, n *network, m *mockNRF) *router {
	t.Helper()
	m.addSMF("a")
	r := n.startRouter()
	r.expectSMFs("a")
	pass(time.Second)
	equal(t, m.subscribers(), smfCallback)
	return r
}

func TestNotificationsShowChangesAtOnce(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		r := following(t, n, m)
		m.addSMF("b")
		m.notify()
		pass(time.Second)
		r.expectSMFs("a", "b")

		m.remove("a")
		m.remove("b")
		m.notify()
		pass(time.Second)
		r.expectSMFs()
	})
}

func TestRestartingSMFIsAnOutageAtFirst(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		r := following(t, n, m)
		m.remove("a")
		m.notify()
		pass(50 * time.Second)
		r.expectSMFs()
		mentions(t, r.Instances(nf.SMF).Err, "may be restarting")
		pass(20 * time.Second)
		testenv.Must(t, r.Discover(t.Context(), nf.SMF).Err)
	})
}

func TestChangeBeforeTheSubscriptionIsNotMissed(t *testing.T) {
	inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
		m.override(subscribe, reply(http.StatusInternalServerError, nil))
		m.addSMF("a")
		r := n.startRouter()
		r.expectSMFs("a")
		m.addSMF("b")
		m.override(subscribe, nil)
		pass(2 * time.Second)
		r.expectSMFs("a", "b")
	})
}

func TestManyNotificationsCauseFewSearches(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		following(t, n, m)
		before := len(m.seen(search))
		for range 40 {
			m.notify()
			pass(25 * time.Millisecond)
		}
		m.expect(search, before+3) // at once, and then twice a second
	})
}

func TestSubscriptionIsRenewedAndEndsWithTheReplica(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		r := following(t, n, m)
		pass(time.Hour)
		m.expect(subscribe, 1)
		m.expect(renew, 8)
		r.stop()
		equal(t, m.subscribers(), nil)
	})
}

func TestSubscribesAgainAfterTheNRFRestarts(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		following(t, n, m)
		m.stop()
		m.start()
		pass(nrf.DefaultHeartbeat)
		equal(t, m.subscribers(), smfCallback)
	})
}

func TestSubscriptionThatCannotBeRenewedIsReplaced(t *testing.T) {
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.override(renew, reply(http.StatusNotImplemented, nil))
		following(t, n, m)
		pass(10 * time.Minute)
		m.expect(subscribe, 2)
		equal(t, m.subscribers(), smfCallback)
	})
}
