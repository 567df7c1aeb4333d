package gmm

import (
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// Registration is all that is stored of a UE. Its key is Identity.ID(), and it
// is also found by each of its 5G-TMSIs. The arrays of its slices are never
// written to, so a copy of the struct is a snapshot.
type Registration struct {
	// An unauthenticated emergency UE has a PEI and no SUPI.
	nf.Identity
	// TMSI is the newest. OldTMSI, unless zero, is valid too until the UE confirms TMSI.
	TMSI, OldTMSI nas.TMSI

	// Security is the current security context. As stored, its downlink COUNT is
	// the first that is not reserved.
	Security   security.Context
	NgKSI      nas.NgKSI
	Capability nas.SecurityCapability
	// AuthenticationURI is the AUSF's record of the last authentication.
	AuthenticationURI string

	Emergency    bool // registered for emergency services
	HighPriority bool // by its RRC establishment cause
	SMS          bool // it asked for SMS over NAS, and is not registered for emergency services
	// Features is the value of its 5GMM capability IE.
	Features nas.MMCapability

	// Area is the registration area, and Location the last that 5GMM heard of.
	Area     nas.TAI
	Location nf.Location
	Allowed  []nas.SNSSAI
	// Subscription is empty for an emergency UE.
	Subscription nf.AccessData

	// Connected says that the UE has a NAS signalling connection.
	Connected bool
	// Deadline is when [DeadlinePassed] is due. It is never zero.
	Deadline time.Time
	// Unreachable says that the mobile reachable timer has run out: do not page.
	Unreachable bool
	// Leaving, unless zero, says that the UE is deregistered, and that only the
	// router or the UE may be yet to hear of it.
	Leaving Reason
}

// PagingArea returns the tracking areas in which the UE is paged.
func (r *Registration) PagingArea() []nas.TAI {
	if last := (nas.TAI{PLMN: r.Area.PLMN, TAC: r.Location.TAC}); r.Location.HasTAC && last != r.Area {
		return []nas.TAI{r.Area, last}
	}
	return []nas.TAI{r.Area}
}

// PagingTMSIs returns the identities to page with, in the order to try them (5.4.4.6 b).
func (r *Registration) PagingTMSIs() []nas.TMSI {
	if r.OldTMSI != 0 {
		return []nas.TMSI{r.OldTMSI, r.TMSI}
	}
	return []nas.TMSI{r.TMSI}
}

// InNonAllowedArea applies the subscription's service area restriction to the last location.
func (r *Registration) InNonAllowedArea() bool {
	area := r.Subscription.ServiceArea
	return len(area.TACs) > 0 && slices.Contains(area.TACs, r.Location.TAC) == area.NotAllowed
}

func (r *Registration) hasTMSI(t nas.TMSI) bool { return t != 0 && (t == r.TMSI || t == r.OldTMSI) }

// Authenticated is false only for an emergency UE that was admitted without.
func (r *Registration) Authenticated() bool { return r.SUPI != "" }
