package payload_test

import (
	"bytes"
	"fmt"
	"net/netip"
	"os/exec"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

func sm(t nas.SMMessageType, fields payload.SM) payload.SM {
	fields.SMHeader = nas.SMHeader{PDUSessionID: 5, PTI: 7, MessageType: t}
	return fields
}

var (
	challenge = (&nas.ServiceLevelAAContainer{PayloadType: nas.AAPayloadUUAA, Payload: payload.Challenge(1)}).Encode()
	uavID     = (&nas.ServiceLevelAAContainer{DeviceID: "FI-1"}).Encode()
)

// smSamples has each message that the simulators send, and what tshark is to read in it.
var smSamples = []struct {
	payload.SM
	words []string
}{
	{sm(nas.SMEstablishmentRequest, payload.SM{SSCMode: 3}), []string{"establishment request", "SSC mode 3"}},
	{
		sm(nas.SMEstablishmentAccept, payload.SM{
			SSCMode: 2, Address: netip.MustParseAddr("10.0.0.9"), SNSSAI: nas.NewSNSSAI(1, 258), DNN: "ims.example", ControlPlaneOnly: true,
		}),
		[]string{"establishment accept", "SSC mode 2", "10.0.0.9", "(SD): 258", "ims.example", "Control plane only", "100 Mbps"},
	},
	{sm(nas.SMEstablishmentReject, payload.SM{Cause: payload.UnknownDNN}), []string{"unknown DNN (27)"}},
	{sm(nas.SMModificationRequest, payload.SM{}), []string{"modification request"}},
	{sm(nas.SMModificationReject, payload.SM{Cause: payload.InsufficientResources}), []string{"Insufficient resources (26)"}},
	{sm(nas.SMModificationCommand, payload.SM{Cause: payload.ReactivationRequested}), []string{"Reactivation requested (39)"}},
	{sm(nas.SMModificationComplete, payload.SM{}), []string{"modification complete"}},
	{sm(nas.SMReleaseRequest, payload.SM{}), []string{"release request"}},
	{sm(nas.SMReleaseCommand, payload.SM{Cause: payload.RegularDeactivation}), []string{"Regular deactivation (36)"}},
	{sm(nas.SMReleaseComplete, payload.SM{}), []string{"release complete"}},

	// Service-level authentication is newer than tshark 4.0.
	{sm(nas.SMEstablishmentRequest, payload.SM{SSCMode: 1, ServiceLevelAA: uavID}), nil},
	{sm(nas.SMServiceLevelAuthenticationCommand, payload.SM{ServiceLevelAA: challenge}), nil},
	{sm(nas.SMServiceLevelAuthenticationComplete, payload.SM{ServiceLevelAA: uavID}), nil},
}

func TestSMIsReadAsWritten(t *testing.T) {
	for _, sample := range smSamples {
		got, ok := payload.DecodeSM(sample.Encode())
		if !ok || got.SMHeader != sample.SMHeader || got.Cause != sample.Cause || got.SSCMode != sample.SSCMode || !bytes.Equal(got.ServiceLevelAA, sample.ServiceLevelAA) {
			t.Errorf("%+v is read as %+v", sample.SM, got)
		}
	}
}

func TestTsharkReadsThePayloads(t *testing.T) {
	type sample struct {
		message []byte
		words   []string
	}
	up := func(t nas.PayloadContainerType, data []byte, words ...string) sample {
		return sample{(&nas.ULNASTransport{PayloadContainerType: t, Payload: data}).Encode(), words}
	}
	down := func(t nas.PayloadContainerType, data []byte, words ...string) sample {
		return sample{(&nas.DLNASTransport{PayloadContainerType: t, Payload: data}).Encode(), words}
	}
	samples := []sample{
		up(nas.SMS, payload.SMS{Kind: payload.SMSData, Text: "héllo"}.Encode(false), "SMS-SUBMIT", "héllo"),
		down(nas.SMS, payload.SMS{Kind: payload.SMSData, Terminating: true, Text: "bye"}.Encode(true), "SMS-DELIVER", "bye"),
		down(nas.SMS, payload.SMS{Kind: payload.SMSReport}.Encode(true), "RP-ACK (Network to MS)"),
		up(nas.SMS, payload.SMS{Kind: payload.SMSAck}.Encode(false), "CP-ACK"),
		down(nas.LPP, payload.LPPRequest, "requestLocationInformation"),
		up(nas.LPP, payload.LPPResponse, "provideLocationInformation"),
		down(nas.UEPolicy, payload.UEPolicyCommand, "MANAGE UE POLICY COMMAND"),
		up(nas.UEPolicy, payload.UEPolicyComplete, "MANAGE UE POLICY COMPLETE"),
	}
	for _, s := range smSamples {
		if s.words != nil {
			samples = append(samples, sample{s.Encode(), s.words})
		}
	}
	var dump []byte
	for _, s := range samples {
		dump = fmt.Appendf(dump, "000000 % x\n", s.message)
	}
	capture := pipe(t, dump, "text2pcap", "-q", "-P", "nas-5gs", "-", "-")
	frames := strings.Split(string(pipe(t, capture, "tshark", "-r", "-", "-V")), "\nFrame ")
	for i, s := range samples {
		if strings.Contains(frames[i], "Expert Info") {
			t.Errorf("tshark complains of %x:\n%s", s.message, frames[i])
		}
		for _, words := range s.words {
			if !strings.Contains(frames[i], words) {
				t.Errorf("tshark does not read %q in %x:\n%s", words, s.message, frames[i])
			}
		}
	}
}

func pipe(t *testing.T, input []byte, program string, args ...string) []byte {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(program, err)
	}
	return output
}

// FuzzDecodeSM: what is read from any octets is read again from its encoding.
func FuzzDecodeSM(f *testing.F) {
	for _, sample := range smSamples {
		f.Add(sample.Encode())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		first, ok := payload.DecodeSM(data)
		if !ok {
			return
		}
		encoded := first.Encode()
		if second, ok := payload.DecodeSM(encoded); !ok || !bytes.Equal(second.Encode(), encoded) {
			t.Errorf("%x is read as %+v, and then as %+v", data, first, second)
		}
	})
}

// FuzzSMS: any text comes back, as far as it fits.
func FuzzSMS(f *testing.F) {
	for _, text := range []string{"", "héllo 🛩", strings.Repeat("x", 200), strings.Repeat("x", payload.MaxSMSText-1) + "🛩"} {
		f.Add(text, uint8(1), true, false)
		f.Add(text, uint8(255), false, true)
	}
	f.Fuzz(func(t *testing.T, text string, reference uint8, terminating, fromNetwork bool) {
		sent := payload.SMS{Kind: payload.SMSData, Terminating: terminating, Reference: reference, Text: text}
		got, ok := payload.DecodeSMS(sent.Encode(fromNetwork), fromNetwork)
		whole := utf8.RuneCountInString(text) <= payload.MaxSMSText/2
		if utf8.ValidString(text) && (!strings.HasPrefix(text, got.Text) || whole && got.Text != text) {
			t.Errorf("%q is read as %q", text, got.Text)
		}
		if got.Text = text; !ok || got != sent {
			t.Errorf("%+v is read as %+v", sent, got)
		}
	})
}

// FuzzDescribe runs every reader on any octets.
func FuzzDescribe(f *testing.F) {
	f.Add(uint8(nas.N1SM), smSamples[1].Encode())
	f.Add(uint8(nas.SMS), payload.SMS{Kind: payload.SMSData, Text: "\x1b"}.Encode(true))
	f.Add(uint8(nas.ServiceLevelAA), challenge)
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		if text := payload.Describe(nas.PayloadContainerType(kind), data); text == "" || strings.ContainsAny(text, "\n\x1b") {
			t.Errorf("%x is described as %q", data, text)
		}
	})
}
