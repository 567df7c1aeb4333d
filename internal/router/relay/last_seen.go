package relay

import (
	"sync"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recent"
)

const (
	// lastSeenRecords and lastSeenAge cover the procedures that are under way.
	lastSeenRecords = 256
	lastSeenAge     = time.Second
)

// lastSeen holds the records that this replica has just changed or tried to. The
// next step of a procedure can start from one without reading it, since the
// compare-and-set shows whether it is current. Nothing else may rest on them.
type lastSeen struct {
	mu      sync.Mutex
	records *recent.Map[nf.UEID, seenRecord]
}

type seenRecord struct {
	ue *uectx.UE
	at time.Time
}

func newLastSeen() *lastSeen {
	return &lastSeen{records: recent.New[nf.UEID, seenRecord](lastSeenRecords)}
}

func (s *lastSeen) put(ue *uectx.UE, now time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.records.Put(ue.ID(), seenRecord{ue, now})
}

// get returns nil if there is no recent record of a living UE.
func (s *lastSeen) get(id nf.UEID, now time.Time) *uectx.UE {
	s.mu.Lock()
	defer s.mu.Unlock()
	if seen, ok := s.records.Get(id); ok && !seen.ue.Deleted && now.Sub(seen.at) < lastSeenAge {
		return seen.ue
	}
	return nil
}
