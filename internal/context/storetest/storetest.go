// Package storetest is the contract of a store, as tests that each
// implementation runs, and sample records.
package storetest

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// Store is all that an implementation offers.
type Store interface {
	uectx.Store
	uectx.OverrideStore
	uectx.Journal
}

// Run checks the contract. Open returns an empty store.
func Run(t *testing.T, open func(*testing.T) Store) {
	for _, test := range []struct {
		name string
		run  func(*testing.T, Store)
	}{
		{"every field survives", everyFieldSurvives},
		{"a stale commit conflicts", staleCommitConflicts},
		{"a UE that is put again is another", putAgainIsAnother},
		{"a tombstone stays while work is outstanding", tombstoneStaysWhileWorkIsOutstanding},
		{"racing commits lose no update", racingCommitsLoseNothing},
		{"names are only text", namesAreOnlyText},
		{"due follows the record", dueFollowsRecord},
		{"pages survive deletions", pagesSurviveDeletions},
		{"indexes match the records", indexesMatchRecords},
		{"a reference has one owner", referenceHasOneOwner},
		{"all owners are listed", ownersAreListed},
		{"the state of the SMFs survives", smfsSurvive},
		{"overrides change atomically", overridesChangeAtomically},
		{"a journal keeps its newest steps", journalKeepsNewest},
		{"a reject does not shorten a trace", journalKeepsItsRetention},
		{"a journal expires", journalExpires},
		{"foreign cursors are refused", foreignCursorsAreRefused},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(t, open(t)) })
	}
}

// Equal fails the test unless two stored values are the same. Empty and nil are.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

// Is fails the test unless err matches want, which may be nil.
func Is(t testing.TB, what string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("%s: got error %v, want %v", what, err, want)
	}
}

// Put creates a record, and returns it.
func Put(t testing.TB, s uectx.Store, ue *uectx.UE) *uectx.UE {
	t.Helper()
	Is(t, "create", s.Commit(t.Context(), nil, ue), nil)
	return ue
}

// Change commits a change, and returns the new record.
func Change(t testing.TB, s uectx.Store, before *uectx.UE, change func(*uectx.UE)) *uectx.UE {
	t.Helper()
	after := before.Clone()
	change(after)
	Is(t, "commit", s.Commit(t.Context(), before, after), nil)
	return after
}

// Delete is the change that removes a record with no work outstanding.
func Delete(ue *uectx.UE) { ue.Deleted = true }
