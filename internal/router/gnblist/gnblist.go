// Package gnblist keeps what each node has last reported about its gNBs, for all
// replicas, and copies pages to the nodes that can serve each other's UEs.
package gnblist

import (
	"context"
	"errors"
	"time"
)

const (
	// MaxNodes bounds the nodes that have a report.
	MaxNodes = 1024
	// sharingMemory is how long a node that has gone still counts as one that shares its UEs.
	sharingMemory = 7 * 24 * time.Hour
)

// ErrTooManyNodes refuses the report of a further node.
var ErrTooManyNodes = errors.New("too many nodes report their gNBs")

// Report is a node's list of gNBs.
type Report struct {
	Node    string
	GNBs    string // encoded by the caller
	Expires time.Time
}

// Store keeps the newest report of each node.
type Store interface {
	// Put replaces a node's report.
	Put(ctx context.Context, report Report, now time.Time) error
	// Reports returns those that have not expired, by node.
	Reports(ctx context.Context, now time.Time) ([]Report, error)

	// Share notes that a node shares its UEs, and until when it has a connected gNB.
	// Beyond [MaxNodes], the node that has had none for longest is forgotten.
	Share(ctx context.Context, node string, connectedUntil time.Time) error
	// Sharing returns what Share has noted in the last week.
	Sharing(ctx context.Context) (map[string]time.Time, error)
}
