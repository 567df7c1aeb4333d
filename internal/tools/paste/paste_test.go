package paste_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/tools/paste"
)

const (
	video     = "7e00670100062e0501c1ffff120581220101250605766964656f"
	firstLine = "7e 00 67 01 00 06 2e 05 01 c1 ff ff 12 05 81 22"
	lastLine  = "01 01 25 06 05 76 69 64 65 6f"
)

func TestFormsOfOneMessage(t *testing.T) {
	for name, text := range map[string]string{
		"bare":                 video,
		"wrapped":              video[:25] + "\r\n" + video[25:],
		"by fields":            "7e 00 67 01\n0006 2e 05 01 c1 ff ff\n12 05 81\n22 0101\n25 06 05766964656f",
		"first offset missing": firstLine + "\n0010   " + lastLine,
		"Wireshark":            "0000   " + firstLine + "\n0010   " + lastLine + "\n",
		"Wireshark with text":  "0000   " + firstLine + "   ~.g............\"\n0010   " + lastLine + "                     ..%..video",
		"Wireshark's pane":     "0000  7e 00 67 01 00 06 2e 05  01 c1 ff ff 12 05 81 22   ~·g···.· ·······\"\n0010  01 01 25 06 05 76 69 64  65 6f                     ··%··vid eo",
		"text alone":           firstLine + "   ~.g............\"\n" + lastLine + "   ..%..video",
		"tshark":               "Frame (26 bytes):\n0000  " + firstLine + "   ~.g............\"\n0010  " + lastLine + "                     ..%..video\n\n",
		"tcpdump -x":           "12:00:00.000001 IP 10.0.0.1.38412 > 10.0.0.2.38412: sctp\n\t0x0000:  7e00 6701 0006 2e05 01c1 ffff 1205 8122\n\t0x0010:  0101 2506 0576 6964 656f",
		"xxd":                  "00000000: 7e00 6701 0006 2e05 01c1 ffff 1205 8122  ~.g............\"\n00000010: 0101 2506 0576 6964 656f                 ..%..video",
		"Open5GS":              "12/25 12:00:00.123: [nas] ERROR: cannot decode (../lib/nas/5gs/decoder.c:12)\n0000: 7e006701 00062e05 01c1ffff 12058122   ~.g............\"\n0010: 01012506 05766964 656f                ..%..video",
		"fenced":               "```text\n0000   " + firstLine + "\n0010   " + lastLine + "\n```",
		"labelled":             "    NAS-PDU: " + video,
		"labelled with colons": "NAS-PDU: " + strings.ReplaceAll(firstLine+" "+lastLine, " ", ":"),
		"JSON":                 `"ngap.NAS_PDU": "` + video + `",`,
		"quoted":               `'` + video + `'`,
		"typographic quotes":   "“" + video + "”",
		"escaped":              `\x` + strings.ReplaceAll(firstLine+" "+lastLine, " ", `\x`),
		"C string":             `"\x` + strings.ReplaceAll(firstLine, " ", `\x`) + "\" \\\n\"\\x" + strings.ReplaceAll(lastLine, " ", `\x`) + `"`,
		"Python":               `b'~\x00g\x01\x00\x06.\x05\x01\xc1\xff\xff\x12\x05\x81"\x01\x01%\x06\x05video'`,
		"protobuf text":        `octets: "~\000g\001\000\006.\005\001\301\377\377\022\005\201\"\001\001%\006\005video"`,
		"C array":              "unsigned char m[] = {\n  0x" + strings.ReplaceAll(firstLine, " ", ", 0x") + ", /* ~.g{ */\n  0x" + strings.ReplaceAll(lastLine, " ", ", 0x") + "\n};\nunsigned int m_len = 26;",
	} {
		texts := []string{text}
		if name != "fenced" && name != "text alone" {
			texts = append(texts, strings.Join(strings.Fields(text), " ")) // as a shell's arguments
		}
		for _, text := range texts {
			if got, err := paste.Octets(text); err != nil || hex.EncodeToString(got) != video {
				t.Errorf("%s: got %x, %v from\n%s", name, got, err, text)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "no hex digits",
		firstLine + "\n0020   " + lastLine:   "line 2: the offset is 20, but the lines before it end at 10",
		firstLine + " 0020 " + lastLine:      "the offset is 20",
		"0000  7e 00 64 60\n0000  7e 00 64":  "the offset is 0",
		"0000  " + firstLine + "\n0O10  01":  "no offset",
		"0000  7e 00 64 60 zz":               "'z' is not a hex digit",
		"0000  7e 00 64 60     beef00":       "is not their text",
		"7e 0 67 1 0 6":                      "half an octet",
		"7e00zz: 7e006460":                   "'z' is not a hex digit",
		"NAS-PDU: " + video + "…":            "cut short",
		"NAS-PDU [truncated]: " + video:      "cut short",
		video + "\n" + video:                 "line 2: a second message",
		video[:32] + "\n0010 0101 2506":      "may be an offset",
		`"\x7e\x00" \x64`:                    "pair of quotes",
		`\x7e\x0`:                            "no octet",
		"0000  7e 00 64 60\n*\n7fffffff  00": "the offset is 7fffffff",
	} {
		if got, err := paste.Octets(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %x, %v; want %q", text, got, err, want)
		}
	}
}

// dump writes lines of 16 octets in groups, with a column of text.
func dump(octets []byte, offset string, group int) string {
	var text strings.Builder
	for at := 0; at < len(octets); at += 16 {
		var digits, column string
		for i, octet := range octets[at:min(at+16, len(octets))] {
			if digits += fmt.Sprintf("%02x", octet); (i+1)%group == 0 {
				digits += " "
			}
			if octet < ' ' || octet > '~' {
				octet = '.'
			}
			column += string(rune(octet))
		}
		fmt.Fprintf(&text, offset+"%-*s %s\n", at, 32+16/group, digits, column)
	}
	return text.String()
}

// The octets are those whose text looks like hex, offsets or the bars of hexdump -C.
func TestTextColumnIsNeverRead(t *testing.T) {
	const alphabet = "0011aef |:.\x00\x10"
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		message := []byte{0x7e}
		for range random.IntN(50) {
			message = append(message, alphabet[random.IntN(len(alphabet))])
		}
		for _, text := range []string{
			hex.Dump(message) + fmt.Sprintf("%08x\n", len(message)),
			dump(message, "%04x   ", 1), dump(message, "%08x: ", 2), dump(message, "\t0x%04x:  ", 2), dump(message, "%04x: ", 4),
		} {
			if got, err := paste.Octets(text); err != nil || !bytes.Equal(got, message) {
				t.Fatalf("got %x, %v from\n%s", got, err, text)
			}
			if got, err := paste.Octets(strings.Join(strings.Fields(text), " ")); err == nil && !bytes.Equal(got, message) {
				t.Fatalf("as arguments: got %x from\n%s", got, text)
			}
		}
	}
}

func TestRepeatedLines(t *testing.T) {
	const zeros = "00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|"
	got, err := paste.Octets("00000000  " + firstLine + "  |~.g............\"|\n00000010  " + zeros + "\n*\n00000040  61  |a|\n00000041")
	if want := video[:32] + strings.Repeat("00", 48) + "61"; err != nil || hex.EncodeToString(got) != want {
		t.Errorf("got %x, %v", got, err)
	}
}

func FuzzOctets(f *testing.F) {
	f.Add("0000  " + firstLine + "   ~.g............\"\n*\n0020  61   a")
	f.Add(`NAS-PDU: "\x7e\000"`)
	f.Fuzz(func(t *testing.T, text string) {
		if octets, err := paste.Octets(text); err == nil && len(octets) > len(text)+1<<18 {
			t.Errorf("%d octets from %d characters", len(octets), len(text))
		}
	})
}
