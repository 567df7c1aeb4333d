package nas_test

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"strings"
	"testing"
	"unicode"

	"github.com/amf-router/amf-router/internal/nas"
)

func seed[M any](f *testing.F, vectors []vector[M]) {
	for _, v := range vectors {
		if len(v.hex) < 1000 {
			f.Add(octets(v.hex))
		}
	}
}

func FuzzAppendPayloads(f *testing.F) {
	seed(f, uplinkVectors)
	seed(f, serviceRequestVectors)
	f.Add(octets(multiple("21 120105 800101"+establishment, "02aa")))
	f.Add(octets("7e004f10 71" + long("7e004f10 82 7b0001aa")))
	f.Fuzz(func(t *testing.T, message []byte) {
		original := bytes.Clone(message)
		payloads, err := nas.AppendPayloads(nil, message)
		if !bytes.Equal(message, original) || err != nil && len(payloads) > 0 || len(payloads) > nas.MaxEntries {
			t.Fatalf("%x left as %x, with %d payloads and error %v", original, message, len(payloads), err)
		}
		for _, p := range payloads {
			if len(p.Warnings) > nas.MaxWarnings || strings.ContainsFunc(strings.Join(p.Warnings, "")+string(p.DNN), unicode.IsControl) {
				t.Fatalf("DNN %q, warnings %q", p.DNN, p.Warnings)
			}
			if p.Fault != nil {
				continue
			}
			// Whatever is routed came from the message, and can be returned.
			back := dl{PayloadContainerType: p.PayloadContainerType, Payload: p.Payload, AdditionalInformation: p.AdditionalInformation}
			requireError(t, back.Validate(), "")
			requireEqual(t, bytes.Contains(message, p.Payload), true)
		}
	})
}

// checkStable holds that what was decoded encodes to octets that say the same, without warnings.
func checkStable[M any, P interface {
	*M
	Validate() error
	Encode() []byte
}](t *testing.T, decode func([]byte) (M, error), input []byte) {
	m, err := decode(input)
	if err != nil || P(&m).Validate() != nil {
		return
	}
	reflect.ValueOf(&m).Elem().FieldByName("Warnings").SetZero()
	again, err := decode(P(&m).Encode())
	if err != nil || !reflect.DeepEqual(again, m) {
		t.Fatalf("%+v came back as %+v, with error %v", m, again, err)
	}
}

func FuzzDecode(f *testing.F) {
	seed(f, uplinkVectors)
	seed(f, downlinkVectors)
	seed(f, serviceRequestVectors)
	f.Add(octets("7e00680f" + long("01"+long("22 58015a 3701a5 aa"))))
	f.Add(octets("7e02 01020304 05" + ordinaryUplink))
	f.Add(octets("100446492d31 2008 04 03757373 026669 300109 400101 700002aabb a1 500101"))
	f.Add(octets("02 0000 0701aa"))
	f.Fuzz(func(t *testing.T, input []byte) {
		if plain, err := nas.Unprotect(input); err == nil {
			input = plain
		}
		checkStable(t, nas.DecodeULNASTransport, input)
		checkStable(t, nas.DecodeDLNASTransport, input)
		checkStable(t, nas.DecodeControlPlaneServiceRequest, input)
		checkStable(t, func(b []byte) (nas.ServiceLevelAAContainer, error) { return nas.DecodeServiceLevelAA(b), nil }, input)

		m, _ := nas.DecodeDLNASTransport(input)
		if entries, _ := m.Entries(); len(entries) > nas.MaxEntries {
			t.Fatalf("%d entries", len(entries))
		}
		if events, err := nas.DecodeEventNotification(input); err == nil {
			if payload, _ := nas.EncodeEventNotification(events...); !bytes.HasPrefix(input, payload) {
				t.Fatalf("events came back as %x", payload)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"0x7e, 00:67", "1-00000a", "ims.mnc001.mcc001.gprs", "001"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if b, err := nas.ParseHex(text); err == nil {
			requireEqual(t, octets(hex.EncodeToString(b)), b)
		} else {
			requireError(t, err, "hex")
		}
		if s, err := nas.ParseSNSSAI(text); err == nil {
			var again nas.SNSSAI
			written, _ := s.MarshalText()
			requireError(t, again.UnmarshalText(written), "")
			requireEqual(t, again, s)
		}
		if dnn, err := nas.ParseDNN(text); err == nil {
			m := session5(ul{DNN: dnn})
			again, _ := nas.DecodeULNASTransport(m.Encode())
			requireEqual(t, again, m)
			requireEqual(t, strings.HasPrefix(text, string(dnn.NetworkIdentifier())), true)
		}
	})
}
