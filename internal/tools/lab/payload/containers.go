package payload

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// mac stands for a MAC, which nobody here can verify.
var mac = bytes.Repeat([]byte{0x5a}, 16)

// Requests and their answers. Callers must not change them.
var (
	// LPPRequest is a RequestLocationInformation (TS 37.355).
	LPPRequest = octets("90022000")
	// LPPResponse is a ProvideLocationInformation.
	LPPResponse = octets("90032800")
	// NRPPaRequest is a POSITIONING INFORMATION REQUEST (TS 38.455).
	NRPPaRequest = octets("000900000103000000")
	// NRPPaResponse is its response.
	NRPPaResponse = octets("200900000103000000")
	// UEPolicyCommand is a MANAGE UE POLICY COMMAND (TS 24.501 D.5).
	UEPolicyCommand = octets("80010009000700f11000020001")
	// UEPolicyComplete is its answer.
	UEPolicyComplete = octets("8002")
	// SteeringOfRoaming changes nothing, and asks for an acknowledgement (9.11.3.51).
	SteeringOfRoaming = slices.Concat([]byte{0x08}, mac, []byte{0, 1})
	// ParametersUpdate sets the default configured NSSAI, and asks for one too (9.11.3.53A).
	ParametersUpdate = slices.Concat([]byte{0x02}, mac, []byte{0, 1, 2, 0, 2, 1, 1})
	// Acknowledgement is the UE's answer to either.
	Acknowledgement = slices.Concat([]byte{0x01}, mac)
	// EventNotification says that an SRVCC handover was cancelled (9.11.3.39).
	EventNotification, _ = nas.EncodeEventNotification(nas.Event{Type: nas.EventSRVCCHandoverCancelled})
	// Opaque stands for a payload that no simulator reads.
	Opaque = []byte{0x0b, 0x3b}
)

// Challenge returns what a UAV is asked in a round of its authentication, from 1.
func Challenge(round uint8) []byte { return []byte{'?', round} }

// Response returns the right answer to a [Challenge].
func Response(challenge []byte) []byte {
	r := reader(challenge)
	r.octet()
	return []byte{'!', r.octet()}
}

// RoundOf returns the round that a [Response] answers, or 0 if it is none.
func RoundOf(response []byte) uint8 {
	if len(response) != 2 || response[0] != '!' {
		return 0
	}
	return response[1]
}

// Describe names a payload in a few words, for a call flow.
func Describe(t nas.PayloadContainerType, data []byte) string {
	switch t {
	case nas.N1SM:
		if m, ok := DecodeSM(data); ok && m.Cause != 0 {
			return fmt.Sprintf("%v #%d", m.MessageType, m.Cause)
		} else if ok {
			return m.MessageType.String()
		}
	case nas.SMS:
		if m, ok := DecodeSMS(data, false); ok && m.Text != "" {
			return fmt.Sprintf("SMS %q", m.Text)
		} else if ok {
			return "SMS " + string(m.Kind)
		}
	case nas.ServiceLevelAA:
		if len(data) == len(Challenge(1)) { // on the SBI it has no container
			return describeAA(nas.ServiceLevelAAContainer{Payload: data})
		}
		return describeAA(nas.DecodeServiceLevelAA(data))
	case nas.LPP:
		if bytes.Equal(data, LPPRequest) {
			return "LPP RequestLocationInformation"
		} else if bytes.Equal(data, LPPResponse) {
			return "LPP ProvideLocationInformation"
		}
	}
	return t.String()
}

// DescribeWithN2 names a payload and the N2 information beside it. Either may be absent.
func DescribeWithN2(t nas.PayloadContainerType, data []byte, n2 nf.N2Type) string {
	var parts []string
	if len(data) > 0 {
		parts = append(parts, Describe(t, data))
	}
	if n2 != "" {
		parts = append(parts, "N2 "+string(n2))
	}
	return strings.Join(parts, " + ")
}

func describeAA(c nas.ServiceLevelAAContainer) string {
	switch {
	case c.Response.ServiceLevel == nas.AASuccessful:
		return "UUAA: authorized"
	case c.Response.ServiceLevel == nas.AANotSuccessful:
		return "UUAA: not authorized"
	case RoundOf(c.Payload) > 0:
		return fmt.Sprint("UUAA: response ", RoundOf(c.Payload))
	case len(c.Payload) > 0:
		return fmt.Sprint("UUAA: challenge ", RoundOf(Response(c.Payload)))
	}
	return fmt.Sprintf("UUAA: UAV ID %q", c.DeviceID)
}
