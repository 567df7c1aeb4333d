package nrf_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/nrf"
)

func TestAnswerThatWasCutShort(t *testing.T) {
	a, b := object{"nfInstanceId": "a", "nfType": "SMF", "fqdn": "a.test"}, object{"nfInstanceId": "b", "nfType": "SMF", "fqdn": "b.test"}
	inNetwork(t, func(t *testing.T, n *network, m *mockNRF) {
		m.override(search, reply(http.StatusOK, object{"nfInstances": []object{a}, "numNfInstComplete": 2, "searchId": "s"}))
		r := n.startRouter()
		r.expectSMFs("a")
		if err := r.Instances(nf.SMF).Err; err == nil || !strings.Contains(err.Error(), "only 1 of 2") {
			t.Errorf("got %v, want the answer marked as incomplete", err)
		}

		m.override(complete, reply(http.StatusOK, object{"nfInstances": []object{a, b}}))
		pass(nrf.DefaultHeartbeat)
		r.expectSMFs("a", "b")
		equal(t, r.Instances(nf.SMF).Err, nil)
	})
}

func TestRetryAfterStopsNoHeartbeat(t *testing.T) {
	inNetwork(t, func(_ *testing.T, n *network, m *mockNRF) {
		overloaded := reply(http.StatusTooManyRequests, object{})
		overloaded.Header.Set("Retry-After", "30")
		m.override(search, overloaded)
		n.startRouter().expectSMFs()
		pass(2 * nrf.DefaultHeartbeat)
		m.expect(search, 1)
		m.expect(heartbeat, 2)
	})
}
