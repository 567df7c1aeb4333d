package nas_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// nasPDUsOf has tshark take the NAS-PDUs out of a capture, or out of a recording with an NGAP PDU on each line.
func nasPDUsOf(t *testing.T, path string) []string {
	capture, err := os.ReadFile(path)
	requireError(t, err, "")
	if strings.HasSuffix(path, ".txt") {
		var pdus [][]byte
		for _, line := range regexp.MustCompile(`(?m)^[UD]L (\w+)`).FindAllSubmatch(capture, -1) {
			pdus = append(pdus, octets(string(line[1])))
		}
		capture = captureOf(t, "ngap", pdus)
	}
	fields := pipe(t, capture, "tshark", "-r", "-", "-T", "fields", "-E", "aggregator=/s", "-e", "ngap.NAS_PDU", "-e", "ngap.pDUSessionNAS_PDU")
	return strings.Fields(string(fields))
}

func pipe(t *testing.T, input []byte, program string, args ...string) []byte {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Stdin = bytes.NewReader(input)
	output, err := cmd.Output()
	requireError(t, err, "")
	return output
}

func TestEveryPlainMessageOfTheCapturesDecodes(t *testing.T) {
	for _, pattern := range []string{"*.pcap*", "*.ngap.txt"} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "testdata/real"), pattern))
		requireEqual(t, len(paths) > 0, true)
		for _, path := range paths {
			plain := 0
			for _, pdu := range nasPDUsOf(t, path) {
				message, err := nas.Unprotect(octets(pdu))
				if errors.Is(err, nas.ErrCiphered) {
					continue
				}
				m, err := nas.Decode(message)
				if plain++; err != nil {
					t.Errorf("%s: %s: %v", filepath.Base(path), pdu, err)
				}
				if complete, ok := m.(*nas.SecurityModeComplete); ok && complete.Container != nil {
					_, err = nas.Decode(complete.Container)
					requireError(t, err, "")
				}
			}
			t.Logf("%s: %d plain messages", filepath.Base(path), plain)
			requireEqual(t, plain > 0, true)
		}
	}
}
