package security

import (
	"bytes"
	"errors"
	"fmt"
	"testing"
)

var plainMessage = []byte("\x7e\x00\x67 stands for an UL NAS TRANSPORT of a usual length, 64 octets")

func protect(t testing.TB, c *Context) []byte {
	t.Helper()
	pdu, err := c.Protect(Uplink, ProtectedCiphered, plainMessage)
	if err != nil {
		t.Fatal(err)
	}
	return pdu
}

func TestEveryPairOfAlgorithms(t *testing.T) {
	for ciphering := range NEA3 + 1 {
		for integrity := NIA1; integrity <= NIA3; integrity++ {
			ue := Context{KAMF: Key{1}, Ciphering: ciphering, Integrity: integrity}
			amf := ue
			pdu := protect(t, &ue)
			if bytes.Contains(pdu, plainMessage) != (ciphering == NEA0) {
				t.Errorf("%v gives %x", ciphering, pdu)
			}
			if _, _, err := amf.Unprotect(Downlink, pdu); !errors.Is(err, ErrMAC) {
				t.Errorf("%v, sent back to the UE: %v", integrity, err)
			}
			if got, _, err := amf.Unprotect(Uplink, pdu); err != nil || !bytes.Equal(got, plainMessage) || !amf.Equal(ue) {
				t.Errorf("%v with %v gives %x, %v", ciphering, integrity, got, err)
			}
		}
	}
}

func TestCounts(t *testing.T) {
	for name, c := range map[string]struct {
		sent, next Count
		want       error
	}{
		"the next":             {5, 5, nil},
		"across an overflow":   {0x102, 0xfe, nil},
		"after 255 lost":       {0x104, 5, nil},
		"after 256 lost":       {0x105, 5, ErrMAC},
		"the last again":       {4, 5, ErrReplay},
		"before the overflow":  {0xff, 0x100, ErrReplay},
		"from long ago":        {4, 0x205, ErrMAC},
		"the last of a key":    {MaxCount, MaxCount, nil},
		"the first at the end": {0, MaxCount + 1, ErrMAC},
	} {
		ue := Context{Ciphering: NEA2, Integrity: NIA2, Uplink: c.sent}
		amf := Context{Ciphering: NEA2, Integrity: NIA2, Uplink: c.next}
		_, n, err := amf.Unprotect(Uplink, protect(t, &ue))
		if !errors.Is(err, c.want) || err == nil && (n != c.sent || amf.Uplink != n+1) || err != nil && amf.Uplink != c.next {
			t.Errorf("%s: COUNT %#x, then %#x: %v", name, n, amf.Uplink, err)
		}
	}
}

func TestNoCountIsUsedTwice(t *testing.T) {
	c := Context{Integrity: NIA2, Uplink: MaxCount}
	protect(t, &c)
	if _, err := c.Protect(Uplink, Protected, plainMessage); !errors.Is(err, ErrCountExhausted) || !c.Uplink.NearWrap() {
		t.Errorf("after the last COUNT: %v", err)
	}
}

func TestANewKeyIsUsedAtOnce(t *testing.T) {
	ue := Context{KAMF: Key{1}, Ciphering: NEA2, Integrity: NIA2}
	protect(t, &ue)
	old := ue
	ue.KAMF = Key{2}
	if _, _, err := old.Unprotect(Uplink, protect(t, &ue)); !errors.Is(err, ErrMAC) {
		t.Errorf("under the old key: %v", err)
	}
}

func TestNIA0ChecksNothing(t *testing.T) {
	var amf Context
	for range 2 {
		if _, _, err := amf.Unprotect(Uplink, append([]byte{0x7e, 2, 1, 2, 3, 4, 0}, plainMessage...)); err != nil {
			t.Error(err)
		}
	}
	if _, _, err := amf.Unprotect(Uplink, plainMessage); !errors.Is(err, ErrUnprotected) {
		t.Errorf("a plain message: %v", err)
	}
}

func FuzzUnprotect(f *testing.F) {
	f.Add(protect(f, &Context{Ciphering: NEA2, Integrity: NIA2}), uint8(2), uint8(2), uint32(0))
	f.Add(plainMessage, uint8(1), uint8(3), uint32(MaxCount))
	f.Fuzz(func(t *testing.T, pdu []byte, ciphering, integrity uint8, next uint32) {
		before := Context{Ciphering: Ciphering(ciphering % 5), Integrity: Integrity(integrity % 5), Uplink: Count(next) & MaxCount}
		c, received := before, bytes.Clone(pdu)
		if _, _, err := c.Unprotect(Uplink, pdu); err != nil && !c.Equal(before) || !bytes.Equal(pdu, received) {
			t.Fatalf("%v, and the context or the PDU has changed", err)
		}
		sender, receiver := before, before
		sent, err := sender.Protect(Uplink, ProtectedCiphered, pdu)
		if err != nil || len(pdu) < plainHeader {
			return
		}
		if got, _, err := receiver.Unprotect(Uplink, sent); err != nil || !bytes.Equal(got, pdu) {
			t.Fatalf("it arrives as %x: %v", got, err)
		}
	})
}

func BenchmarkProtect(b *testing.B) {
	for a := range 4 {
		b.Run(fmt.Sprintf("NEA%d+NIA%d", a, a), func(b *testing.B) {
			c := Context{Ciphering: Ciphering(a), Integrity: Integrity(a)}
			b.ReportAllocs()
			for b.Loop() {
				c.Uplink = 0
				_, _ = c.Protect(Uplink, ProtectedCiphered, plainMessage)
			}
		})
	}
}
