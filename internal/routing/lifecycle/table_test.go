package lifecycle

import (
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
)

func checkUnambiguous[S ~uint8, E comparable](t *testing.T, rows table[S, E]) {
	t.Helper()
	covered := map[E]S{}
	for _, row := range rows {
		if covered[row.on]&row.from != 0 {
			t.Errorf("%v has two rows for one state", row.on)
		}
		covered[row.on] |= row.from
	}
}

func TestNoStateHasTwoRowsForAnEvent(t *testing.T) {
	checkUnambiguous(t, sessionTable)
	checkUnambiguous(t, connectionTable)
}

func TestEachReportedEventHasAnOutcome(t *testing.T) {
	for _, row := range sessionTable {
		if row.do&reportOutcome != 0 && outcomes[row.on] == "" {
			t.Errorf("%s has no outcome", row.on)
		}
	}
}

// The states are derived from the record, so a row is true only if its new
// state is what the record says afterwards.
func TestEachSessionRowLeadsToItsState(t *testing.T) {
	for _, row := range sessionTable {
		for from := Creating; from != 0; from <<= 1 {
			if row.from&from == 0 {
				continue
			}
			m, s := New(&uectx.UE{}, time.Unix(1, 0), &offline), uectx.Session{ID: 5}
			m.enterSessionState(&s, Creating)
			m.enterSessionState(&s, from)
			if before := StateOf(m.Session(5)); before != from || !m.ApplyByID(5, row.on) || StateOf(m.Session(5)) != row.to {
				t.Errorf("%s takes state %d (stored as %d) to %d, want %d", row.on, from, before, StateOf(m.Session(5)), row.to)
			}
		}
	}
}
