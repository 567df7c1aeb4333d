package analyze

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/tools/lab/eapaka"
)

// challenge is an AUTHENTICATION REQUEST, with what the keys file makes of it.
type challenge struct {
	frame int
	fits  bool
	// supis are those whom it may be for. Subscribers of a lab often share their keys,
	// and then only the MAC of the SECURITY MODE COMMAND tells them apart.
	supis    []string
	vector   security.Vector
	abba     []byte
	networks []string // the serving network names that it may be bound to
	eap      bool

	response     int // its frame
	responseFits bool
}

func (a *analyzer) readChallenge(m *nas.AuthenticationRequest) {
	c := &challenge{frame: a.pdu.Frame, abba: bytes.Clone(m.ABBA)}
	rand, autn := m.RAND, m.AUTN
	if packet, err := eapaka.Decode(m.EAP); err == nil {
		rand, autn, c.eap, c.networks = packet.RAND, packet.AUTN, true, []string{packet.Network}
	}
	if a.Keys == nil || len(rand) != len(c.vector.RAND) || len(autn) != len(c.vector.AUTN) {
		return
	}
	served, _ := a.network.amfs.Get(a.pdu.Association.AMF.Addr())
	for _, plmn := range slices.Concat([]nas.PLMN{a.pdu.Location.TAI.PLMN, a.ue.home}, served.plmns) {
		if !plmn.IsZero() {
			c.networks = appendNew(c.networks, security.ServingNetworkName(plmn.MCC, plmn.MNC))
		}
	}
	a.ue.keys.challenge = c
	supi := a.ue.SUPI
	fit, listed := a.Keys.fit(supi, [16]byte(rand), [16]byte(autn))
	switch {
	case fit.usim == nil && listed:
		a.security.warn(supi, "the key of %s does not fit the challenge in frame %d: the network has another K or OPc", supi, c.frame)
	case fit.usim == nil:
		a.security.warn(a.ue.title(), "the keys file has no key that fits the challenge of %s in frame %d", a.ue.title(), c.frame)
	case fit.mistaken != "":
		a.security.warn(fit.supis[0], "the key of %s fits the challenge in frame %d only %s", fit.supis[0], c.frame, fit.mistaken)
	}
	if fit.usim != nil {
		c.fits, c.vector, c.supis = true, fit.vector, fit.supis
	}
}

func (a *analyzer) checkResponse(m *nas.AuthenticationResponse) {
	c := a.ue.keys.challenge
	if c == nil || !c.fits || len(m.RESStar) == 0 {
		return
	}
	c.response = a.pdu.Frame
	c.responseFits = slices.ContainsFunc(c.networks, func(network string) bool {
		v := &c.vector
		return security.RESStar(v.CK, v.IK, network, v.RAND, v.RES[:]) == [16]byte(m.RESStar)
	})
}

func (c *challenge) kamf(supi, network string) security.Key {
	kausf := security.KAUSF(c.vector.CK, c.vector.IK, network, c.vector.AUTN)
	if c.eap {
		kausf = eapaka.Derive(c.vector, network, supi).KAUSF
	}
	return security.KAMF(security.KSEAF(kausf, network), supi, c.abba)
}

// presumedSUPI names a UE that never came as far as security mode, if only one subscriber's key fits.
func (k *ueKeys) presumedSUPI() string {
	if c := k.challenge; c != nil && len(c.supis) == 1 && !k.commanded {
		return c.supis[0]
	}
	return ""
}

// explain says which side of a failed authentication the keys file agrees with.
func (k *ueKeys) explain(p *pending) {
	switch c := k.challenge; {
	case c == nil:
	case !c.fits:
		p.find("the challenge in frame %d was not made with a key of the keys file: look at the network's K and OPc", c.frame)
	case c.response == 0:
		p.find("the challenge in frame %d fits the keys file: look at the UE's K and OPc", c.frame)
	case c.responseFits:
		p.find("the challenge in frame %d and the RES* in frame %d fit the keys file: look at the AUSF, and at the serving network name that the AMF gave it", c.frame, c.response)
	default:
		p.find("the challenge in frame %d fits the keys file, but the RES* in frame %d does not: look at the UE's keys, and at the PLMN that it sees", c.frame, c.response)
	}
}

func algorithmsOf(m *nas.SecurityModeCommand) string {
	return fmt.Sprintf("%v and %v", security.Ciphering(m.Ciphering), security.Integrity(m.Integrity))
}
