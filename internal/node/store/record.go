package store

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// Record is all that nodes keep of a UE. Once it is loaded or committed it must not be changed.
type Record struct {
	gmm.Registration

	// Node is the node that serves the UE, or served it last.
	Node string
	// Connection is the random name of the N2 connection that wrote the record.
	// It is zero once that connection has been declared lost.
	Connection uint64
	// Epoch is the store's epoch when the key was first written.
	Epoch string

	SMSF  string // as the router named it
	Radio connection.RadioCapability
	// SignedCallback says that the UDM was given a signed URI.
	SignedCallback bool
	// Notice, unless zero, asks Node to deregister the connected UE.
	Notice gmm.Reason

	version uint64
	removed bool
}

// HasTMSI reports whether the UE answers to a 5G-TMSI.
func (r *Record) HasTMSI(tmsi nas.TMSI) bool {
	return r != nil && tmsi != 0 && (tmsi == r.TMSI || tmsi == r.OldTMSI)
}

// Due returns when the UE next needs attention.
func (r *Record) Due() time.Time {
	if r.Notice != 0 {
		return time.UnixMilli(1)
	}
	return r.Deadline
}
