package security

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestAlgorithmsPassTheTestSets(t *testing.T) {
	text, err := os.ReadFile("testdata/algorithms.txt")
	if err != nil {
		t.Fatal(err)
	}
	tested := map[string]bool{}
	for line := range strings.Lines(string(text)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var (
			name            string
			key, data, want []byte
			in              input
			bits            int
		)
		if _, err := fmt.Sscanf(line, "%s %x %x %x %d %d %x %x", &name, &key, &in.count, &in.bearer, &in.direction, &bits, &data, &want); err != nil {
			t.Fatal(err)
		}
		tested[name] = true
		if got := apply(name, Key128(key), in, data, bits); !bytes.Equal(got, want) {
			t.Errorf("%s of %d bits gives %x, want %x", name, bits, got, want)
		}
	}
	if len(tested) != 6 {
		t.Errorf("only %v have test sets", tested)
	}
}

func apply(name string, key Key128, in input, data []byte, bits int) []byte {
	if a, err := ParseCiphering(name); err == nil {
		a.keyed(key)(in, data)
		data[len(data)-1] &= 0xff << (8*len(data) - bits)
		return data
	}
	a, _ := ParseIntegrity(name)
	mac := a.keyed(key)(in, data)
	if bits%8 != 0 { // no NAS message has such a length
		mac = map[Integrity]func(Key128, input, []byte, int) uint32{NIA1: nia1, NIA3: nia3}[a](key, in, data, bits)
	}
	return binary.BigEndian.AppendUint32(nil, mac)
}

func TestAlgorithmNames(t *testing.T) {
	var c Ciphering
	if err := c.UnmarshalText([]byte("nea3")); err != nil || c != NEA3 {
		t.Errorf("nea3 is %v, %v", c, err)
	}
	if _, err := ParseIntegrity("NEA2"); err == nil || !strings.Contains(err.Error(), "NIA0 NIA1 NIA2 NIA3") {
		t.Errorf("NEA2 as an integrity algorithm: %v", err)
	}
}
