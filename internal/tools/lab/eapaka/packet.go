// Package eapaka is EAP-AKA' (RFC 9048) as 5G uses it (TS 33.501 6.1.3.1), for the lab's AUSF
// and UE. The AMF itself only passes EAP packets on.
package eapaka

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"

	"github.com/amf-router/amf-router/internal/nas/security"
)

// Code is the kind of an EAP packet (RFC 3748 4).
type Code uint8

// The codes.
const (
	Request Code = 1 + iota
	Response
	Success
	Failure
)

// Subtype is the kind of an EAP-AKA' request or response (RFC 4187 11).
type Subtype uint8

// The subtypes.
const (
	Challenge              Subtype = 1
	AuthenticationReject   Subtype = 2
	SynchronizationFailure Subtype = 4
)

// The types of attributes.
const (
	atRAND     = 1
	atAUTN     = 2
	atRES      = 3
	atAUTS     = 4
	atMAC      = 11
	atKDFInput = 23
	atKDF      = 24
)

const (
	methodAKAPrime = 50
	eapHeader      = 4
	akaHeader      = 8
	macLength      = 16
	defaultKDF     = 1
)

// ErrMalformed is the error of a packet that is neither EAP-AKA' nor a verdict.
var ErrMalformed = errors.New("not an EAP-AKA' packet")

// Packet is an EAP packet. An empty attribute is absent.
type Packet struct {
	Code       Code
	Identifier uint8
	Subtype    Subtype

	RAND, AUTN, RES, AUTS []byte
	Network               string // AT_KDF_INPUT

	signed []byte // a decoded packet, with zeros for its MAC
	mac    []byte
}

// Encode returns the packet. A challenge, and the response to one, gets a MAC made with kAut.
func (p Packet) Encode(kAut security.Key) []byte {
	if p.Code >= Success {
		return []byte{byte(p.Code), p.Identifier, 0, eapHeader}
	}
	b := []byte{byte(p.Code), p.Identifier, 0, 0, methodAKAPrime, byte(p.Subtype), 0, 0}
	add := func(t byte, first uint16, value []byte) {
		if len(value) > 0 {
			words := 1 + (len(value)+3)/4
			b = append(binary.BigEndian.AppendUint16(append(b, t, byte(words)), first), value...)
			b = append(b, make([]byte, 4*(words-1)-len(value))...)
		}
	}
	add(atRAND, 0, p.RAND)
	add(atAUTN, 0, p.AUTN)
	add(atRES, uint16(8*len(p.RES)), p.RES)
	if len(p.AUTS) > 2 {
		add(atAUTS, binary.BigEndian.Uint16(p.AUTS), p.AUTS[2:])
	}
	if p.Network != "" || p.Subtype == SynchronizationFailure {
		b = append(b, atKDF, 1, 0, defaultKDF)
	}
	add(atKDFInput, uint16(len(p.Network)), []byte(p.Network))
	if p.Subtype == Challenge {
		add(atMAC, 0, make([]byte, macLength))
	}
	binary.BigEndian.PutUint16(b[2:], uint16(len(b)))
	if p.Subtype == Challenge {
		copy(b[len(b)-macLength:], mac(kAut, b))
	}
	return b
}

// Decode reads a packet, and skips the attributes that it does not know.
func Decode(b []byte) (p Packet, err error) {
	if len(b) < eapHeader || int(binary.BigEndian.Uint16(b[2:])) != len(b) {
		return p, ErrMalformed
	}
	if p.Code, p.Identifier = Code(b[0]), b[1]; p.Code == Success || p.Code == Failure {
		return p, nil
	}
	if len(b) < akaHeader || b[eapHeader] != methodAKAPrime {
		return p, ErrMalformed
	}
	p.Subtype, p.signed = Subtype(b[eapHeader+1]), append([]byte(nil), b...)
	for at := akaHeader; at < len(b); at += 4 * int(b[at+1]) {
		if at+4 > len(b) || b[at+1] == 0 || at+4*int(b[at+1]) > len(b) {
			return p, ErrMalformed
		}
		first, value := int(binary.BigEndian.Uint16(b[at+2:])), b[at+4:at+4*int(b[at+1])]
		switch b[at] {
		case atRAND:
			p.RAND = value
		case atAUTN:
			p.AUTN = value
		case atRES:
			p.RES = value[:min(first/8, len(value))]
		case atAUTS:
			p.AUTS = b[at+2 : at+4+len(value)]
		case atKDFInput:
			p.Network = string(value[:min(first, len(value))])
		case atMAC:
			p.mac = value
			clear(p.signed[at+4:][:len(value)])
		}
	}
	return p, nil
}

// Verifies reports whether a decoded packet has the MAC that kAut gives.
func (p Packet) Verifies(kAut security.Key) bool { return hmac.Equal(p.mac, mac(kAut, p.signed)) }

func mac(kAut security.Key, packet []byte) []byte {
	h := hmac.New(sha256.New, kAut[:])
	h.Write(packet)
	return h.Sum(nil)[:macLength]
}
