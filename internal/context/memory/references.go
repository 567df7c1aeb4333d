package memory

import (
	"context"
	"sync"

	"github.com/amf-router/amf-router/internal/nf"
)

type references struct {
	mu     sync.Mutex
	owners map[nf.Reference]nf.SessionKey // by canonical reference
}

// Claim implements the References of a store.
func (r *references) Claim(_ context.Context, ref nf.Reference, claimant, displaced nf.SessionKey) (nf.SessionKey, error) {
	ref = ref.Canonical()
	r.mu.Lock()
	defer r.mu.Unlock()
	if owner, owned := r.owners[ref]; owned && owner != displaced {
		return owner, nil
	}
	r.owners[ref] = claimant
	return claimant, nil
}

// Owner implements the References of a store.
func (r *references) Owner(_ context.Context, ref nf.Reference) (nf.SessionKey, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.owners[ref.Canonical()], nil
}

// Unclaim implements the References of a store.
func (r *references) Unclaim(_ context.Context, ref nf.Reference, owner nf.SessionKey) error {
	ref = ref.Canonical()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.owners[ref] == owner {
		delete(r.owners, ref)
	}
	return nil
}
