package node

import (
	"sync"

	"github.com/amf-router/amf-router/internal/nf"
)

// ueTable has an entry for each UE that is connected or being worked on, and
// none for an idle one. The zero value is empty.
type ueTable struct {
	mu      sync.Mutex
	entries map[nf.UEID]*ueEntry
}

type ueEntry struct {
	id   nf.UEID
	turn sync.Mutex

	// The table's lock guards these.
	lockers int
	serving *ue
}

// lock waits for a UE's turn.
func (t *ueTable) lock(id nf.UEID) *ueEntry {
	t.mu.Lock()
	e := t.entries[id]
	if e == nil {
		if t.entries == nil {
			t.entries = map[nf.UEID]*ueEntry{}
		}
		e = &ueEntry{id: id}
		t.entries[id] = e
	}
	e.lockers++
	t.mu.Unlock()
	e.turn.Lock()
	return e
}

func (t *ueTable) unlock(e *ueEntry) {
	e.turn.Unlock()
	t.mu.Lock()
	defer t.mu.Unlock()
	e.lockers--
	t.tidy(e)
}

func (t *ueTable) tidy(e *ueEntry) {
	if e.lockers == 0 && e.serving == nil {
		delete(t.entries, e.id)
	}
}

// serve makes a connection that of a locked UE, and returns the one before.
func (t *ueTable) serve(e *ueEntry, u *ue) (previous *ue) {
	t.mu.Lock()
	defer t.mu.Unlock()
	previous, e.serving = e.serving, u
	return previous
}

// leave undoes serve, unless another connection has followed.
func (t *ueTable) leave(id nf.UEID, u *ue) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if e := t.entries[id]; e != nil && e.serving == u {
		e.serving = nil
		t.tidy(e)
	}
}

// serving returns a UE's connection, or nil.
func (t *ueTable) serving(id nf.UEID) *ue {
	t.mu.Lock()
	defer t.mu.Unlock()
	if e := t.entries[id]; e != nil {
		return e.serving
	}
	return nil
}

// all returns the connections that serve UEs.
func (t *ueTable) all() (ues []*ue) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, e := range t.entries {
		if e.serving != nil {
			ues = append(ues, e.serving)
		}
	}
	return ues
}
