// Package memory keeps UE records, overrides and journals in the process. It
// behaves as the Redis store does, but serves one replica and dies with it.
package memory

import (
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/nf"
)

// Store implements the Store, the OverrideStore and the Journal of package context.
type Store struct {
	record.Store
	overrides
	journals
}

// New returns an empty store.
func New() *Store {
	return &Store{Store: record.NewStore(nil), journals: journals{byUE: map[nf.UEID]*journal{}}}
}
