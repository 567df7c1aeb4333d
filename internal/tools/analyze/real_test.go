package analyze

import (
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestTheCipheredRecordingIsReadWhole(t *testing.T) {
	s := newScript()
	for line := range strings.Lines(string(must(os.ReadFile(testenv.Shared(t, "testdata/real/ueransim-open5gs-nea2.ngap.txt"))))) {
		if side, digits, _ := strings.Cut(line, " "); side == "UL" || side == "DL" {
			s.pdu(side == "UL", must(nas.ParseHex(digits)))
		}
	}
	r := s.read(t, "imsi-999700000000001,"+sampleK+","+sampleOPc)
	c, counts := contractOf(t, r), r.Summary.Counts
	if len(c.UEs) != 1 || c.UEs[0].SUPI != "imsi-999700000000001" || len(c.Warnings) > 0 || r.Summary.Unreadable > 0 ||
		counts[Registration][Accepted] != 2 || counts[ServiceRequest][Accepted] != 2 || counts[SessionEstablishment][Accepted] != 3 {
		t.Errorf("got %+v", c)
	}
}

func TestEveryAcceptAndRejectThatTsharkFinds(t *testing.T) {
	const answers = "nas_5gs.mm.message_type in {0x42,0x44,0x46,0x48,0x4d,0x4e,0x58} || nas_5gs.sm.message_type in {0xc2,0xc3,0xca,0xd2}"
	for _, name := range []string{"free5gc.pcapng", "oai-slicing.pcap", "oai-dstest.pcap", "oai-omec-gnbsim.pcapng"} {
		path := testenv.Shared(t, "testdata/real/"+name)
		var found []int
		for _, ue := range contractOf(t, readCapture(t, must(os.ReadFile(path)), Options{})).UEs {
			for _, p := range ue.Procedures {
				if p.Outcome == string(Accepted) || p.Outcome == string(Rejected) {
					found = append(found, slices.Max(p.Frames))
				}
			}
		}
		frames := strings.Fields(string(must(exec.CommandContext(t.Context(), testenv.Program(t, "tshark"),
			"-r", path, "-o", "nas-5gs.null_decipher:TRUE", "-Y", answers, "-T", "fields", "-e", "frame.number").Output())))
		missing := slices.DeleteFunc(slices.Clone(frames), func(frame string) bool { return slices.Contains(found, must(strconv.Atoi(frame))) })
		if len(frames) == 0 || len(missing) > 0 {
			t.Errorf("%s: of tshark's frames %v, %v are missing", name, frames, missing)
		}
	}
}
