package ngran

import (
	"cmp"
	"context"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// features is the 5GMM capability of a UE that has LPP.
var features = nas.MMCapability{0x04}

// Register is the registration procedure (TS 24.501 5.5.1). It lasts until the UE has sent any
// REGISTRATION COMPLETE. An initial or emergency registration begins on a new connection.
func (ue *UE) Register(ctx context.Context, t nas.RegistrationType) error {
	return ue.procedure(ctx, Is[*nas.RegistrationAccept], func() error {
		fresh, cause := t == nas.InitialRegistration || t == nas.EmergencyRegistration, ngap.MOSignalling
		if fresh {
			ue.deregistered()
			ue.leave()
			if ue.emergency = t == nas.EmergencyRegistration; ue.emergency {
				cause = ngap.Emergency
			}
		}
		cleartext := &nas.RegistrationRequest{Type: t, FollowOn: t != nas.PeriodicRegistration, NgKSI: ue.ngKSI, Identity: ue.bestIdentity()}
		if t != nas.PeriodicRegistration {
			cleartext.Capability = ue.config.Capability
		}
		whole := *cleartext
		whole.Status, whole.HasStatus = ue.state.Sessions, !fresh
		if t != nas.PeriodicRegistration {
			whole.Features, whole.Requested = features, ue.config.Requested
		}
		if ue.config.SMS {
			whole.UpdateType = nas.UpdateSMSRequested
		}
		return ue.request(&whole, cleartext, &cleartext.Container, cause)
	})
}

func (ue *UE) registered(m *nas.RegistrationAccept) {
	ue.state.Registered, ue.state.Accept, ue.initial = true, m, nil
	ue.keepSessions(m.Status, m.HasStatus)
	if !m.GUTI.IsZero() {
		ue.state.GUTI = m.GUTI
		ue.answer(&nas.RegistrationComplete{})
	}
}

// rejected takes the cause of a REGISTRATION REJECT or a SERVICE REJECT.
func (ue *UE) rejected(cause nas.Cause) {
	switch cause {
	case nas.CauseIllegalUE, nas.CauseIllegalME, nas.CauseServicesNotAllowed, nas.CauseIdentityNotDerived, nas.CausePLMNNotAllowed:
		ue.state.GUTI, ue.ngKSI, ue.challenge = nas.GUTI{}, nas.NoKey, nil
		ue.deregistered()
	case nas.CauseImplicitlyDeregistered:
		ue.deregistered()
	}
}

func (ue *UE) deregistered() { ue.state.Registered, ue.state.Sessions = false, 0 }

func (ue *UE) keepSessions(active nas.SessionSet, given bool) {
	if given {
		ue.state.Sessions &= active
	}
}

func (ue *UE) configure(m *nas.ConfigurationUpdateCommand) {
	ue.state.GUTI, ue.state.NetworkName = cmp.Or(m.GUTI, ue.state.GUTI), cmp.Or(m.FullName, ue.state.NetworkName)
	if !m.Time.IsZero() {
		ue.state.NetworkTime = m.Time
	}
	if m.Acknowledge {
		ue.answer(&nas.ConfigurationUpdateComplete{})
	}
}

// RequestService is the service request procedure (5.6.1), with uplink data for those sessions.
func (ue *UE) RequestService(ctx context.Context, data ...nas.PDUSessionID) error {
	service, cause := nas.ServiceSignalling, ngap.MOSignalling
	if len(data) > 0 {
		service, cause = nas.ServiceData, ngap.MOData
	}
	return ue.procedure(ctx, Is[*nas.ServiceAccept], func() error { return ue.requestService(service, cause, nas.SessionsOf(data...)) })
}

func (ue *UE) requestService(service nas.Service, cause ngap.EstablishmentCause, data nas.SessionSet) error {
	if ue.state.GUTI.IsZero() {
		return ErrNotRegistered
	}
	cleartext := &nas.ServiceRequest{Service: service, NgKSI: ue.ngKSI, Identity: ue.identity(nas.IdentitySTMSI)}
	whole := *cleartext
	whole.UplinkData, whole.HasUplinkData, whole.Status, whole.HasStatus = data, data != 0, ue.state.Sessions, true
	return ue.request(&whole, cleartext, &cleartext.Container, cause)
}

func (ue *UE) paged(m *ngap.Paging) {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	if ue.connection != nil || ue.behaviour.OutOfReach || m.STMSI != ue.state.GUTI.STMSI() {
		return
	}
	ue.state.Pagings++
	if err := ue.requestService(nas.ServiceMobileTerminated, ngap.MTAccess, 0); err != nil {
		ue.fail(err)
	}
	ue.tell(Event{NGAP: m})
}

// GoIdle has the gNB ask for the UE's release, as after inactivity (TS 23.502 4.2.6).
func (ue *UE) GoIdle(ctx context.Context) error {
	return ue.procedure(ctx, ue.isIdle, func() error {
		c := ue.connection
		if c == nil {
			ue.tell(Event{})
			return nil
		}
		return c.gnb.Send(&ngap.UEContextReleaseRequest{UEIDs: c.ids, Sessions: c.userPlanes.IDs(), Cause: ngap.CauseUserInactivity})
	})
}

// ReleaseLocally has the UE leave its connection without a word, as when T3510 expires. The gNB misses
// it, and asks for the release if the AMF has answered at all.
func (ue *UE) ReleaseLocally() {
	ue.mu.Lock()
	defer ue.mu.Unlock()
	if c := ue.connection; c != nil && c.named {
		c.send(&ngap.UEContextReleaseRequest{UEIDs: c.ids, Sessions: c.userPlanes.IDs(), Cause: ngap.CauseRadioConnectionWithUELost})
	}
	ue.leave()
	ue.tell(Event{})
}

func (ue *UE) isIdle(Event) bool { return ue.connection == nil }

// Deregister is the UE-initiated deregistration (5.5.2.2). It lasts until the connection is released.
func (ue *UE) Deregister(ctx context.Context, switchOff bool) error {
	return ue.procedure(ctx, func(e Event) bool { return ue.isIdle(e) && !ue.state.Registered }, func() error {
		err := ue.send(&nas.DeregistrationRequest{SwitchOff: switchOff, Access: nas.Over3GPP, NgKSI: ue.ngKSI, Identity: ue.bestIdentity()})
		if switchOff {
			ue.deregistered()
		}
		return err
	})
}

// bestIdentity follows the order of 5.5.1.2.2.
func (ue *UE) bestIdentity() nas.MobileIdentity {
	switch {
	case !ue.state.GUTI.IsZero():
		return ue.identity(nas.IdentityGUTI)
	case ue.config.SUPI != "":
		return ue.identity(nas.IdentitySUCI)
	}
	return ue.identity(nas.IdentityIMEI)
}

func (ue *UE) identity(t nas.IdentityType) nas.MobileIdentity {
	const imeiWithoutSpare = 14
	id, home := nas.MobileIdentity{Type: t}, ue.config.Home
	switch {
	case t == nas.IdentitySUCI && ue.config.SUPI != "":
		id.SUCI = nas.SUCI{PLMN: home, RoutingIndicator: "0", Output: strings.TrimPrefix(ue.config.SUPI, "imsi-"+home.MCC+home.MNC)}
	case t == nas.IdentityGUTI:
		id.GUTI = ue.state.GUTI
	case t == nas.IdentitySTMSI:
		id.STMSI = ue.state.GUTI.STMSI()
	case t == nas.IdentityIMEI:
		id.Digits = ue.config.IMEISV[:imeiWithoutSpare] + "0"
	case t == nas.IdentityIMEISV:
		id.Digits = ue.config.IMEISV
	default:
		id.Type = nas.NoIdentity
	}
	return id
}
