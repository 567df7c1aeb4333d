package storetest

import (
	"errors"
	"sync"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

func isStored(t *testing.T, s Store, want *uectx.UE) {
	t.Helper()
	got, err := s.Load(t.Context(), want.ID())
	Is(t, "load", err, nil)
	Equal(t, "record", got, want)
}

func isGone(t *testing.T, s Store, id nf.UEID) {
	t.Helper()
	_, err := s.Load(t.Context(), id)
	Is(t, "load", err, recordstore.ErrNotFound)
}

func everyFieldSurvives(t *testing.T, s Store) {
	ue := Filled[uectx.UE]()
	isGone(t, s, ue.ID())
	isStored(t, s, Put(t, s, ue))
}

func staleCommitConflicts(t *testing.T, s Store) {
	first := Put(t, s, Typical(1))
	newest := first
	for range 20 { // past any memory of versions
		previous := newest
		newest = Change(t, s, previous, func(ue *uectx.UE) { ue.Location.CellID++ })
		if newest.Version == previous.Version {
			t.Fatal("a commit kept the version")
		}
		removal := first.Clone()
		Delete(removal)
		Is(t, "second create", s.Commit(t.Context(), nil, Typical(1)), recordstore.ErrConflict)
		Is(t, "stale change", s.Commit(t.Context(), first, first.Clone()), recordstore.ErrConflict)
		Is(t, "stale removal", s.Commit(t.Context(), first, removal), recordstore.ErrConflict)
	}
	isStored(t, s, newest)
}

func putAgainIsAnother(t *testing.T, s Store) {
	old := Put(t, s, Typical(1))
	removal := Change(t, s, old, Delete)
	isGone(t, s, old.ID())
	Is(t, "change of a removed record", s.Commit(t.Context(), old, old.Clone()), recordstore.ErrConflict)
	Is(t, "second removal", s.Commit(t.Context(), old, removal.Clone()), recordstore.ErrConflict)

	again := Put(t, s, Typical(1))
	Is(t, "change of the earlier UE", s.Commit(t.Context(), old, old.Clone()), recordstore.ErrConflict)
	Is(t, "removal of the earlier UE", s.Commit(t.Context(), old, removal.Clone()), recordstore.ErrConflict)
	isStored(t, s, again)
}

func tombstoneStaysWhileWorkIsOutstanding(t *testing.T, s Store) {
	tombstone := Change(t, s, Put(t, s, Typical(1)), func(ue *uectx.UE) {
		ue.Deleted = true
		ue.Tasks = []uectx.Task{{ID: 1, Kind: uectx.ReleaseSMContext, Due: time.UnixMilli(1000)}}
	})
	isStored(t, s, tombstone)
	Equal(t, "due", due(t, s, time.Now(), 10), []nf.UEID{tombstone.ID()})
	Equal(t, "listed", listAll(t, s, "", 10), nil)
	Equal(t, "counts", counts(t, s), uectx.Counts{})

	Change(t, s, tombstone, func(ue *uectx.UE) { ue.Tasks = nil })
	isGone(t, s, tombstone.ID())
	Equal(t, "due", due(t, s, time.Now(), 10), nil)
}

// race calls write that often, from several goroutines at once.
func race(t *testing.T, writers, each int, write func() error) {
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range each {
				if err := write(); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
}

func racingCommitsLoseNothing(t *testing.T, s Store) {
	const writers, each = 8, 10
	start := Put(t, s, Typical(1))
	race(t, writers, each, func() error {
		for {
			before, err := s.Load(t.Context(), start.ID())
			if err != nil {
				return err
			}
			after := before.Clone()
			after.Location.CellID++
			if err := s.Commit(t.Context(), before, after); !errors.Is(err, recordstore.ErrConflict) {
				return err
			}
		}
	})
	end, err := s.Load(t.Context(), start.ID())
	Is(t, "load", err, nil)
	Equal(t, "increments", end.Location.CellID-start.Location.CellID, writers*each)
}

// AwkwardNames would change a hash tag, a pattern, a range or the protocol, or
// run into each other, if they were more than text.
var AwkwardNames = []string{"a", "a:", "a:b", "a;", ":b", "1:a", "{", "}", "{}", "{7}", "}:ue:a", "*", "-", "+", "(a", "a\r\nDEL b", "a\x00", "\xff", "ünï"}

func namesAreOnlyText(t *testing.T, s Store) {
	var ues []*uectx.UE
	for _, name := range AwkwardNames {
		ue := Typical(1)
		ue.SUPI, ue.Node, ue.Sessions[0].SMF = name, name, name
		ues = append(ues, Put(t, s, ue))
	}
	sessions := counts(t, s).Sessions
	for _, ue := range ues {
		isStored(t, s, ue)
		Equal(t, "UEs of "+ue.Node, listAll(t, s, ue.Node, 1), []nf.UEID{ue.ID()})
		Equal(t, "sessions at "+ue.Node, sessions[ue.Node], 1)
	}
}
