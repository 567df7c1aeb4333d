package uectx

import "time"

// The limits of an [MMContext], whether it comes from a node or from a file.
const (
	MaxNameLength = 255 // octets in an identity, or the name of a node or an NF
	MaxSlices     = 64  // members of each list of slices
	MaxDNNs       = 256 // DNNs of a subscribed slice
	MaxTACs       = 256 // tracking areas of a partially allowed slice
	MaxStoredSMFs = 32  // entries of stored_smfs
	// MaxDuration bounds a service gap or a back-off.
	MaxDuration = 365 * 24 * time.Hour
)
