package gmm

import (
	"errors"

	"github.com/amf-router/amf-router/internal/nas/security"
)

const (
	// DownlinkReservation is how many downlink COUNTs a [Store] reserves, and so the
	// most that a kill skips. A UE can follow a jump of 255.
	DownlinkReservation = 8
	// uplinkLag bounds how far the stored uplink COUNT falls behind, since the
	// next node estimates the overflow counter from it (4.4.3.1).
	uplinkLag = 64
	// maxConflicts bounds how often an attempt loses the race for the registration.
	maxConflicts = 8
)

var storeUnavailable = define(CodeInfo{
	Code: "store_unavailable", Rule: "5.3.9", Cause: tryAgain,
	Meaning: "The UE's registration could not be read or written.",
	Hint:    "Check Redis and the router with `amf-router doctor`. The UE tries again by itself.",
})

// store writes the registration. The first time, that takes it from any other connection.
func (u *UE) store() {
	if !u.owns {
		u.owns, u.claimant = true, u.attempt
	}
	u.reserved, u.storedUplink = u.reg.Security.Downlink, u.reg.Security.Uplink
	if u.reg.Connected = !u.idle; u.reg.Connected {
		u.reserved += DownlinkReservation
		u.reg.Unreachable = false
		if u.reg.Leaving == 0 {
			u.reg.Deadline = u.now.Add(u.config.MobileReachable)
		}
	}
	stored, current := u.reg, &u.reg.Security
	stored.Security = security.Context{
		KAMF: current.KAMF, Ciphering: current.Ciphering, Integrity: current.Integrity,
		Uplink: current.Uplink, Downlink: u.reserved,
	}
	u.do(Store{stored})
}

// storeFailed takes back what the last step assumed. Its messages have not left.
func (u *UE) storeFailed(err error, claimant *attempt) {
	conflict := errors.Is(err, ErrConflict)
	if claimant != nil {
		u.owns, u.secured, u.attempt = false, claimant.secured, claimant
	}
	u.released, u.command = u.idle, nil // a Release was dropped too
	switch {
	case conflict && claimant != nil && claimant.conflicts < maxConflicts:
		claimant.conflicts++
		u.find()
	case conflict && claimant == nil:
		u.letGo()
	default:
		// No COUNT is known to be reserved, so nothing more is protected.
		u.report(storeUnavailable.because("The registration could not be written: %v.", err), true)
		u.release(Unspecified)
	}
}

// letGo ends a connection whose registration is another's.
func (u *UE) letGo() {
	u.owns = false
	u.release(NormalRelease)
}
