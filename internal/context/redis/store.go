// Package redis keeps UE records, overrides and journals in Redis, for any
// number of replicas.
package redis

import (
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// The kinds of key, besides those of [record.Store]. They are stored.
const (
	overridesKey = "overrides" // string: a record
	journalKey   = "journal"   // stream: steps
)

// Store implements the Store, the OverrideStore and the Journal of package context.
type Store struct {
	record.Store
	conn *redisconn.Conn
}

// New returns a store on a connection, which stays the caller's to close.
func New(conn *redisconn.Conn) *Store { return &Store{record.NewStore(conn), conn} }
