package gmm

import "github.com/amf-router/amf-router/internal/nas"

// Clause 5.4.4: the generic UE configuration update, and the 5G-GUTI that it or a
// REGISTRATION ACCEPT assigns (5.3.3).

// assignGUTI offers again a 5G-GUTI that the UE may or may not have, so that there are never more than two.
func (u *UE) assignGUTI() {
	if u.reg.OldTMSI != 0 {
		u.offerGUTI()
		return
	}
	u.do(AllocateTMSI{u.reg.ID()})
}

func (u *UE) tmsiAllocated(e TMSIAllocated) {
	switch {
	case e.Err == nil:
		u.reg.TMSI, u.reg.OldTMSI = e.TMSI, u.reg.TMSI
		u.offerGUTI()
	case u.attempt != nil:
		u.reject(storeUnavailable.because("No 5G-TMSI could be allocated: %v.", e.Err))
	}
}

func (u *UE) offerGUTI() {
	if u.attempt != nil {
		u.gutiAssigned()
		return
	}
	u.store()
	u.ask(&nas.ConfigurationUpdateCommand{Acknowledge: true, GUTI: u.guti(u.reg.TMSI)})
}

func (u *UE) confirmGUTI() {
	if u.reg.OldTMSI != 0 {
		u.reg.OldTMSI = 0
		u.store()
	}
}

// sendNameAndTime asks for no acknowledgement (5.4.4.2).
func (u *UE) sendNameAndTime() {
	m := &nas.ConfigurationUpdateCommand{
		FullName: u.config.NetworkName, ShortName: u.config.ShortNetworkName,
		Time: u.now.In(u.config.TimeZone), HasDaylightSaving: true,
	}
	if m.Time.IsDST() {
		m.DaylightSaving = 1
	}
	u.send(m)
}
