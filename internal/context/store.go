package uectx

import (
	"context"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
)

// Store keeps UE records. Every call ends within the store's own time limit.
// The errors are those of package recordstore.
type Store interface {
	// Load returns a record, tombstones included, or ErrNotFound. The caller
	// must not change it.
	Load(ctx context.Context, id nf.UEID) (*UE, error)

	// Commit replaces before with after, and gives after a new Version; from
	// then on after must not be changed. With a nil before it creates the
	// record, and with a [UE.Removable] after it removes it. It fails with
	// ErrConflict unless the stored record is still before. A commit whose
	// reply was lost is retried, and recognises itself even if others have
	// written since. The indexes behind [Index] change in the same step.
	Commit(ctx context.Context, before, after *UE) error

	Index
	References
	SMFStore
}

// Index finds and counts records.
type Index interface {
	// Due returns up to limit UEs whose [UE.NextDue] has come.
	Due(ctx context.Context, now time.Time, limit int) ([]nf.UEID, error)

	// List returns a page of about limit UEs, of one node or with "" of all,
	// without tombstones. The first cursor is "", and so is the one after the
	// last page. UEs may be deleted between pages.
	List(ctx context.Context, node, cursor string, limit int) (ids []nf.UEID, next string, err error)

	// Counts counts UEs and sessions without reading them.
	Counts(ctx context.Context) (Counts, error)
}

// Counts is how much a store holds.
type Counts struct {
	UEs      int
	Sessions map[string]int // by SMF
}

// References records which routing context owns an SM context reference. An
// SMF that restarts may hand out a reference again, and only its newest
// holder may use it. Both forms of a reference count as one.
type References interface {
	// Claim makes claimant the owner, unless somebody other than displaced (or
	// claimant) owns the reference. It returns the owner after the call.
	Claim(ctx context.Context, ref nf.Reference, claimant, displaced nf.SessionKey) (nf.SessionKey, error)

	// Owner returns the owner, or the zero key.
	Owner(ctx context.Context, ref nf.Reference) (nf.SessionKey, error)

	// Owners returns a page of the owners of all references. The first cursor is
	// zero, and so is the one after the last page.
	Owners(ctx context.Context, cursor int) (owners []nf.SessionKey, next int, err error)

	// Unclaim forgets the reference, if owner still owns it.
	Unclaim(ctx context.Context, ref nf.Reference, owner nf.SessionKey) error
}
