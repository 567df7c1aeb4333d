package storetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

func due(t *testing.T, s Store, now time.Time, limit int) []nf.UEID {
	t.Helper()
	ids, err := s.Due(t.Context(), now, limit)
	Is(t, "due", err, nil)
	return ids
}

func counts(t *testing.T, s Store) uectx.Counts {
	t.Helper()
	counts, err := s.Counts(t.Context())
	Is(t, "counts", err, nil)
	return counts
}

func eachPage(t *testing.T, s Store, node string, limit int, visit func([]nf.UEID)) {
	t.Helper()
	for cursor, first := "", true; first || cursor != ""; first = false {
		page, next, err := s.List(t.Context(), node, cursor, limit)
		Is(t, "list", err, nil)
		if len(page) > limit {
			t.Fatalf("a page of %d, for a limit of %d", len(page), limit)
		}
		visit(page)
		cursor = next
	}
}

func listAll(t *testing.T, s Store, node string, limit int) (ids []nf.UEID) {
	t.Helper()
	eachPage(t, s, node, limit, func(page []nf.UEID) { ids = append(ids, page...) })
	slices.Sort(ids)
	return ids
}

func dueFollowsRecord(t *testing.T, s Store) {
	at := time.UnixMilli(1_800_000_000_000)
	var ues []*uectx.UE
	var ids []nf.UEID
	for n := range 5 {
		ue := Typical(n)
		ue.PagingUntil = at.Add(time.Duration(n) * time.Millisecond)
		ues, ids = append(ues, Put(t, s, ue)), append(ids, ue.ID())
	}
	later := at.Add(time.Second)
	Equal(t, "due just before", due(t, s, at.Add(-time.Millisecond), 10), nil)
	Equal(t, "due on time", due(t, s, at, 10), ids[:1])
	Equal(t, "the longest overdue", due(t, s, later, 3), ids[:3])

	Change(t, s, ues[0], func(ue *uectx.UE) { ue.PagingUntil = time.Time{} })
	Change(t, s, ues[1], func(ue *uectx.UE) { ue.PagingUntil = later.Add(time.Hour) })
	Equal(t, "due after changes", due(t, s, later, 10), ids[2:])
}

func pagesSurviveDeletions(t *testing.T, s Store) {
	remaining := map[nf.UEID]*uectx.UE{}
	for n := range 300 {
		ue := Put(t, s, Typical(n))
		remaining[ue.ID()] = ue
	}
	Equal(t, "UEs listed", len(listAll(t, s, "node-1", 7)), len(remaining))
	eachPage(t, s, "node-1", 7, func(page []nf.UEID) {
		for _, id := range page {
			Change(t, s, remaining[id], Delete)
			delete(remaining, id)
		}
	})
	Equal(t, "UEs never listed", remaining, nil)
	Equal(t, "counts", counts(t, s), uectx.Counts{})
}

func indexesMatchRecords(t *testing.T, s Store) {
	random := rand.New(rand.NewPCG(1, 2))
	records := make([]*uectx.UE, 20)
	for step := range 400 {
		n := random.IntN(len(records))
		if records[n] == nil {
			records[n] = Put(t, s, Typical(n))
		} else if records[n] = Change(t, s, records[n], func(ue *uectx.UE) { changeAtRandom(ue, random) }); records[n].Removable() {
			records[n] = nil
		}
		if step%80 == 79 {
			checkIndexes(t, s, records)
		}
	}
}

func changeAtRandom(ue *uectx.UE, random *rand.Rand) {
	id := nas.PDUSessionID(1 + random.IntN(3))
	switch random.IntN(6) {
	case 0:
		ue.Node = fmt.Sprint("node-", random.IntN(2))
	case 1:
		ue.PutSession(uectx.Session{ID: id, SMContext: nf.SMContext{SMF: fmt.Sprint("smf-", random.IntN(3))}})
	case 2:
		ue.RemoveSession(id)
	case 3:
		ue.EventsDue = time.UnixMilli(random.Int64N(1000))
	case 4:
		ue.EventsDue = time.Time{}
	case 5:
		ue.Deleted = !ue.Deleted
	}
}

// checkIndexes takes the records in the order of their IDs.
func checkIndexes(t *testing.T, s Store, records []*uectx.UE) {
	t.Helper()
	var withWork []nf.UEID
	byNode := map[string][]nf.UEID{}
	sessions := map[string]int{}
	for _, ue := range records {
		if ue != nil && !ue.NextDue().IsZero() {
			withWork = append(withWork, ue.ID())
		}
		if ue == nil || ue.Deleted {
			continue
		}
		byNode[""], byNode[ue.Node] = append(byNode[""], ue.ID()), append(byNode[ue.Node], ue.ID())
		for _, session := range ue.Sessions {
			sessions[session.SMF]++
		}
	}
	Equal(t, "due", slices.Sorted(slices.Values(due(t, s, time.Now(), 100))), withWork)
	Equal(t, "counts", counts(t, s), uectx.Counts{UEs: len(byNode[""]), Sessions: sessions})
	for _, node := range []string{"", "node-0", "node-1"} {
		Equal(t, "UEs of "+node, listAll(t, s, node, 3), byNode[node])
	}
}

func foreignCursorsAreRefused(t *testing.T, s Store) {
	for _, cursor := range []string{"?", "999:x", "-1", "__8"} {
		if _, _, err := s.List(t.Context(), "", cursor, 1); err == nil {
			t.Errorf("List took the cursor %q", cursor)
		}
		if _, _, err := s.Steps(t.Context(), "imsi-1", cursor); err == nil {
			t.Errorf("Steps took the cursor %q", cursor)
		}
	}
}
