package gmm

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

// Clause 5.5.1.2.6: emergency registration of a UE that cannot be authenticated.

var emergencyOnly = define(CodeInfo{
	Code: "not_authenticated", Rule: "5.5.1.2.6", Cause: nas.CauseIdentityNotDerived,
	Meaning: "A UE that was admitted without authentication registered anew on the same connection.",
	Hint:    "Nothing: the UE registers on a new connection, and is authenticated there.",
})

// admitUnauthenticated goes on under the null algorithms, if the request and the
// settings allow that (5.4.2.2). The SUPI that the UE has claimed is forgotten.
func (u *UE) admitUnauthenticated(despite *ground) bool {
	a := u.attempt
	if !a.emergency() || !u.config.UnauthenticatedEmergency || a.unauthenticated {
		return false
	}
	if despite != nil {
		u.report(despite, false)
	}
	a.authentication = authentication{
		unauthenticated: true, capability: a.capability,
		context: security.Context{Ciphering: security.NEA0, Integrity: security.NIA0},
	}
	u.commandSecurityMode(nil)
	return true
}

func (u *UE) rejectUnlessEmergency(why *ground) {
	if !u.admitUnauthenticated(why) {
		u.reject(why)
	}
}
