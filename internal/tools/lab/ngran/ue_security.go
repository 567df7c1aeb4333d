package ngran

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/eapaka"
)

// challenge is one that the UE has answered, and whose key is not yet in use.
type challenge struct {
	ngKSI    nas.NgKSI
	kamf     security.Key
	rand     [16]byte
	response *nas.AuthenticationResponse
}

// authenticate returns the answer to a challenge (TS 24.501 5.4.1.2.2 and 5.4.1.3).
func (ue *UE) authenticate(m *nas.AuthenticationRequest) nas.Message {
	eap, _ := eapaka.Decode(m.EAP) // without one, the vector is in the message itself
	var rand, autn [16]byte
	copy(rand[:], slices.Concat(eap.RAND, m.RAND))
	copy(autn[:], slices.Concat(eap.AUTN, m.AUTN))
	refuse := func(cause nas.Cause, subtype eapaka.Subtype, auts []byte) nas.Message {
		if len(m.EAP) == 0 {
			return &nas.AuthenticationFailure{Cause: cause, AUTS: auts}
		}
		return &nas.AuthenticationResponse{EAP: eapaka.Packet{Code: eapaka.Response, Identifier: eap.Identifier, Subtype: subtype, AUTS: auts}.Encode(security.Key{})}
	}
	switch {
	case m.NgKSI == ue.ngKSI:
		return &nas.AuthenticationFailure{Cause: nas.CauseNgKSIInUse}
	case ue.challenge != nil && ue.challenge.rand == rand:
		return ue.challenge.response
	case ue.config.USIM == nil:
		return refuse(nas.CauseMACFailure, eapaka.AuthenticationReject, nil)
	}
	v, sqn, err := ue.config.USIM.Verify(rand, autn)
	switch {
	case err != nil:
		return refuse(nas.CauseMACFailure, eapaka.AuthenticationReject, nil)
	case binary.BigEndian.Uint16(autn[6:])&security.SeparationBit == 0:
		return refuse(nas.CauseNon5GAuthentication, eapaka.AuthenticationReject, nil)
	case sqn <= ue.config.SQN:
		auts := ue.config.USIM.AUTS(rand, ue.config.SQN)
		return refuse(nas.CauseSynchFailure, eapaka.SynchronizationFailure, auts[:])
	}
	ue.config.SQN = sqn
	plmn := ue.gnb.config.TAI.PLMN
	network, response := security.ServingNetworkName(plmn.MCC, plmn.MNC), new(nas.AuthenticationResponse)
	var kausf security.Key
	if len(m.EAP) == 0 {
		res := security.RESStar(v.CK, v.IK, network, rand, v.RES[:])
		kausf, response.RESStar = security.KAUSF(v.CK, v.IK, network, autn), res[:]
	} else {
		keys := eapaka.Derive(v, network, ue.config.SUPI)
		if eap.Network != network || !eap.Verifies(keys.KAut) {
			return refuse(0, eapaka.AuthenticationReject, nil)
		}
		answer := eapaka.Packet{Code: eapaka.Response, Identifier: eap.Identifier, Subtype: eapaka.Challenge, RES: v.RES[:]}
		kausf, response.EAP = keys.KAUSF, answer.Encode(keys.KAut)
	}
	ue.challenge = &challenge{m.NgKSI, security.KAMF(security.KSEAF(kausf, network), ue.config.SUPI, m.ABBA), rand, response}
	return response
}

// commanded is the UE's side of security mode control (TS 24.501 5.4.2.3).
func (ue *UE) commanded(m *nas.SecurityModeCommand, pdu []byte) {
	next, cause, err := ue.contextFor(m, pdu)
	if err != nil {
		ue.answer(&nas.SecurityModeReject{Cause: cause})
		ue.violated(fmt.Errorf("SECURITY MODE COMMAND: %w", err))
		return
	}
	complete := new(nas.SecurityModeComplete)
	if m.RequestIMEISV {
		complete.IMEISV = ue.identity(nas.IdentityIMEISV)
	}
	if m.RequestInitialMessage || ue.ngKSI == nas.NoKey {
		complete.Container = ue.initial
	}
	ue.security, ue.ngKSI, ue.secured, ue.challenge = next, m.NgKSI, true, nil
	ue.keyCounts = [2]security.Count{next.Uplink, next.Uplink}
	if err := ue.sendAs(security.ProtectedCipheredNewContext, complete, ngap.MOSignalling); err != nil {
		ue.fail(err)
	}
}

func (ue *UE) contextFor(m *nas.SecurityModeCommand, pdu []byte) (next security.Context, cause nas.Cause, err error) {
	switch null := security.Integrity(m.Integrity) == security.NIA0; {
	case null && !ue.emergency:
		return next, nas.CauseSecurityModeRejected, errors.New("NIA0 outside an emergency")
	case null:
	case ue.challenge != nil && ue.challenge.ngKSI == m.NgKSI:
		next.KAMF = ue.challenge.kamf
	case ue.ngKSI != nas.NoKey && ue.ngKSI == m.NgKSI:
		next = ue.security
	default:
		return next, nas.CauseSecurityModeRejected, fmt.Errorf("the UE has no key of ngKSI %d", m.NgKSI)
	}
	next.Ciphering, next.Integrity = security.Ciphering(m.Ciphering), security.Integrity(m.Integrity)
	if _, _, err := next.Unprotect(security.Downlink, pdu); err != nil {
		return next, nas.CauseSecurityModeRejected, err
	}
	if own := ue.config.Capability; !bytes.Equal(m.Capability, own) {
		return next, nas.CauseSecurityCapabilitiesMismatch, fmt.Errorf("the capabilities %x come back as %x", own, m.Capability)
	} else if next.Integrity != security.NIA0 && (!own.Ciphers(m.Ciphering) || !own.Protects(m.Integrity)) {
		return next, nas.CauseSecurityModeRejected, fmt.Errorf("the UE lacks %v or %v", next.Ciphering, next.Integrity)
	}
	return next, 0, nil
}

// startAccessStratum checks the K_gNB that the gNB was given. Without authentication none is shared.
func (ue *UE) startAccessStratum(key security.Key) {
	kamf := ue.security.KAMF
	ue.nextHop = nextHop{kamf: kamf, key: key}
	if ue.security.Integrity != security.NIA0 && key != security.KgNB(kamf, ue.keyCounts[0]) && key != security.KgNB(kamf, ue.keyCounts[1]) {
		ue.violated(fmt.Errorf("K_gNB is not that of uplink COUNT %d", ue.keyCounts[0]))
	}
}
