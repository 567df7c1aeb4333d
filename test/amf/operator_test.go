package amf

import (
	"strings"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

func TestOperatorsChangesAreLogged(t *testing.T) {
	t.Parallel()
	w := newWorld(t, nil, nil)
	w.serve()
	ue := w.withSession() // a node's calls are none
	w.run("smf", "list")
	w.run("congestion", "set", "--dnn", "iot", "--for", "1h")
	w.run("session", "release", "--supi", ue.SUPI(), "--id", "1")
	w.run("send", "--supi", ue.SUPI(), "--dnn", "internet")
	_, err := w.client.Admin.DrainSMF(w.ctx, &pb.DrainSMFRequest{Smf: "nobody"})
	w.equal("the drain fails", err != nil, true)

	want := [][]string{
		{`"method":"SetCongestion"`, `{\"congestion\":{\"dnn\":\"iot\"},\"duration\":\"3600s\"}`, `"credential":"none"`, `"user":"`, `"address":"127.0.0.1:`},
		{`"method":"ReleaseSession"`, ue.SUPI()},
		{`"method":"SendUplink"`, `"request":"{\"ue_id\":\"` + ue.SUPI() + `\"}"`},
		{`"method":"DrainSMF"`, `"error":"unknown SMF`},
	}
	var lines []string
	w.becomes("the changes in the log", func() any {
		lines = nil
		for line := range strings.Lines(w.amf.log()) {
			if strings.Contains(line, "operator's change") {
				lines = append(lines, line)
			}
		}
		return len(lines)
	}, len(want))
	for i, words := range want {
		if !hasAll(lines[i], words...) {
			t.Errorf("%q is not all in %s", words, lines[i])
		}
	}
}
